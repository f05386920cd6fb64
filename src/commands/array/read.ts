import { ReplyError, syntaxError, wrongArity } from '../../base/errors.ts';
import type { UInt64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import type { Reply } from '../../resp/reply.ts';
import { ArrayValue } from '../../types/array/array.ts';
import { inOrder, plus, spanOf } from '../../types/array/indexes.ts';
import { indexOf, readLimit, readRange, replyWithElement, replyWithIndex } from './indexes.ts';

const MAX_RANGE = 1_000_000;

export const READING = { since: '8.8.0', flags: ['readonly'], keys: ['RO access'] } as const;
export const READING_FAST = { ...READING, flags: ['readonly', 'fast'] } as const;

/** Adds an item to the reply for each index from one to the other: its value, or a null. */
export function replyWithPlaces(reply: Reply, array: ArrayValue | undefined, from: UInt64, to: UInt64): void {
  const step = from <= to ? 1 : -1;
  const value = new Slice();
  for (let index = from, left = spanOf(from, to); left > 0; left--, index = plus(index, step)) {
    reply.bulkOrNull(array?.get(index, value));
  }
}

const arget = command({
  ...READING_FAST,
  name: 'ARGET',
  summary: 'Returns the value at an index, or null if it is empty.',
  syntax: 'key index:int',
  run({ args, db, reply }) {
    const array = db.collections.findForRead(args.next(), ArrayValue);
    const index = indexOf(args.next());
    reply.bulkOrNull(array?.get(index));
  },
});

const armget = command({
  ...READING_FAST,
  name: 'ARMGET',
  summary: 'Returns the value at each index, or null where it is empty.',
  syntax: 'key index:int...',
  run({ args, db, reply }) {
    const array = db.collections.findForRead(args.next(), ArrayValue);
    const indexes = args.rest().map((word) => indexOf(word));
    reply.array(indexes.length);
    for (const index of indexes) reply.bulkOrNull(array?.get(index));
  },
});

const argetrange = command({
  ...READING,
  name: 'ARGETRANGE',
  summary: 'Returns every place from one index to another, with null for the empty ones. It can go downward.',
  syntax: 'key start:int end:int',
  run({ args, db, reply }) {
    const key = args.next();
    const [from, to] = readRange(args);
    const array = db.collections.findForRead(key, ArrayValue);
    if (spanOf(from, to) > MAX_RANGE) throw new ReplyError(`ERR range exceeds maximum of ${MAX_RANGE} items`);
    reply.array(spanOf(from, to));
    replyWithPlaces(reply, array, from, to);
  },
});

const arscan = command({
  ...READING,
  name: 'ARSCAN',
  summary: 'Returns the elements from one index to another, each with its index. It skips empty places.',
  syntax: 'key start:int end:int [LIMIT limit:int]',
  run({ args, db, reply }) {
    const key = args.next();
    const [from, to] = readRange(args);
    if (!args.done && args.remaining !== 2) throw wrongArity('arscan');
    const limit = args.accept('LIMIT') ? readLimit(args) : Infinity;
    if (!args.done) throw syntaxError();
    const array = db.collections.findForRead(key, ArrayValue);
    if (!array) return reply.array(0);
    let left = array.countBetween(...inOrder(from, to), limit);
    reply.array(left);
    array.walk(from, to, (index, value) => {
      replyWithElement(reply, index, value);
      return --left > 0;
    });
  },
});

const arlen = command({
  ...READING_FAST,
  name: 'ARLEN',
  summary: 'Returns one more than the highest index that holds a value.',
  syntax: 'key',
  run: ({ args, db, reply }) => replyWithIndex(reply, db.collections.findForRead(args.next(), ArrayValue)?.length ?? 0),
});

const arcount = command({
  ...READING_FAST,
  name: 'ARCOUNT',
  summary: 'Returns how many indexes hold a value.',
  syntax: 'key',
  run: ({ args, db, reply }) => reply.integer(db.collections.findForRead(args.next(), ArrayValue)?.size ?? 0),
});

export const readCommands = [arget, armget, argetrange, arscan, arlen, arcount];
