import { ReplyError, syntaxError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import { NumberList } from '../../base/number-list.ts';
import type { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { ListValue } from '../../types/list/list.ts';
import { traitsOf } from '../shared/traits.ts';

const SIDES = ['BEFORE', 'AFTER'] as const;

const linsert = command({
  name: 'LINSERT',
  summary: 'Puts an element next to the first one that equals a pivot.',
  since: '2.2.0',
  flags: ['write', 'denyoom'],
  syntax: 'key (BEFORE | AFTER) pivot element',
  keys: ['RW insert'],
  run({ args, db, reply }) {
    const key = args.next();
    const side = args.acceptOneOf(SIDES);
    if (!side) throw syntaxError();
    const list = db.collections.findForWrite(key, ListValue);
    if (!list) return reply.integer(0);
    const [pivot, element] = args.rest();
    // The encoding changes even if there is no such pivot.
    list.expect([element]);
    const index = list.indexOf(pivot);
    if (index < 0) return reply.integer(-1);
    list.insert(side === 'BEFORE' ? index : index + 1, element);
    db.collections.changed(list, 'linsert');
    reply.integer(list.size);
  },
});

const lrem = command({
  name: 'LREM',
  summary: 'Removes equal elements from a list: that many from the head, from the tail if negative, or all for 0.',
  since: '1.0.0',
  flags: ['write'],
  syntax: 'key count:int element',
  keys: ['RW delete'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const refusesLowest = traitsOf(call).lremRefusesLowestCount && !call.client.replays;
    const count = refusesLowest ? args.integerBetween(-INT64_MAX, INT64_MAX) : args.integer();
    const list = db.collections.findForWrite(key, ListValue);
    if (!list) return reply.integer(0);
    const removed = list.removeEqual(args.next(), count < 0 ? 'RIGHT' : 'LEFT', Math.abs(count) || Infinity);
    if (removed > 0) db.collections.changed(list, 'lrem');
    reply.integer(removed);
  },
});

interface PositionOptions {
  /** Which match comes first: 1 is the one nearest the head, -1 the one nearest the tail. */
  rank: number;
  count: number | undefined;
  reach: number;
}

function readRank(args: Args): number {
  const rank = args.integerBetween(-INT64_MAX, INT64_MAX);
  if (rank !== 0) return rank;
  throw new ReplyError(
    "ERR RANK can't be zero: use 1 to start from the first match, 2 from the second ... " +
      'or use negative to start from the end of the list',
  );
}

const readLimit = (args: Args, option: string): number =>
  args.integerBetween(0, INT64_MAX, `ERR ${option} can't be negative`) || Infinity;

function readPositionOptions(args: Args): PositionOptions {
  const options: PositionOptions = { rank: 1, count: undefined, reach: Infinity };
  while (!args.done) {
    if (args.acceptWith('RANK')) options.rank = readRank(args);
    else if (args.acceptWith('COUNT')) options.count = readLimit(args, 'COUNT');
    else if (args.acceptWith('MAXLEN')) options.reach = readLimit(args, 'MAXLEN');
    else throw syntaxError();
  }
  return options;
}

function findIndexes(list: ListValue, element: Slice, { rank, count = 1, reach }: PositionOptions): NumberList {
  const indexes = new NumberList();
  let matches = 0;
  list.search(element, rank < 0 ? 'RIGHT' : 'LEFT', reach, (index) => {
    if (++matches >= Math.abs(rank)) indexes.push(index);
    return indexes.length < count;
  });
  return indexes;
}

const lpos = command({
  name: 'LPOS',
  summary: 'Finds where an element stands in a list.',
  since: '6.0.6',
  flags: ['readonly'],
  syntax: 'key element [RANK rank:int] [COUNT matches:int] [MAXLEN comparisons:int]',
  keys: ['RO access'],
  run({ args, db, reply }) {
    const key = args.next();
    const element = args.next();
    const options = readPositionOptions(args);
    const list = db.collections.findForRead(key, ListValue);
    const indexes = list ? findIndexes(list, element, options) : new NumberList();
    if (options.count !== undefined) reply.array(indexes.length);
    else if (indexes.length === 0) reply.null();
    for (const index of indexes) reply.integer(index);
  },
});

export const searchCommands = [linsert, lrem, lpos];
