import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import type { Reply } from '../../resp/reply.ts';
import type { VectorSet } from '../../types/vector-set/vector-set.ts';
import { sample } from '../shared/sampling.ts';
import { findSet, ONE_KEY } from './shared.ts';

function replyWithNames(reply: Reply, set: VectorSet, ids: Int32Array | readonly number[]): void {
  reply.array(ids.length);
  for (const id of ids) reply.bulk(set.nameOf(id));
}

const vrandmember = command({
  ...ONE_KEY,
  name: 'VRANDMEMBER',
  summary: 'Returns random elements of a vector set. With a negative count they may repeat.',
  flags: ['readonly'],
  syntax: 'key [count:int]',
  run(call) {
    const { args, engine, reply } = call;
    if (args.count > 3) throw wrongArity(call.command.name);
    args.next();
    const count = args.done ? undefined : args.integer('ERR COUNT value is not an integer');
    const set = count === 0 ? undefined : findSet(call);
    if (count === undefined) return reply.bulkOrNull(set?.nameOf(set.pick()));
    if (!set) return reply.array(0);
    const population = { size: set.size, pick: () => set.pick(), handles: () => Array.from(set.ids()) };
    replyWithNames(reply, set, sample(population, count, engine));
  },
});

type Bound = '-' | '+' | { readonly name: Slice; readonly inclusive: boolean };

function boundOf(word: Slice, which: 'start' | 'end'): Bound {
  if (word.is('-')) return '-';
  if (word.is('+')) return '+';
  const bracket = word.length > 1 ? word.range(0, 1).toString() : '';
  if (bracket === '[' || bracket === '(') return { name: word.range(1), inclusive: bracket === '[' };
  throw new ReplyError(`ERR invalid ${which} range format`);
}

/** `side` is 1 for the start of a range, and -1 for its end. */
function admits(bound: Bound, side: 1 | -1, name: Slice): boolean {
  if (typeof bound === 'string') return true;
  const order = name.compare(bound.name) * side;
  return order > 0 || (order === 0 && bound.inclusive);
}

const vrange = command({
  ...ONE_KEY,
  name: 'VRANGE',
  summary: 'Returns the elements of a vector set whose names lie in a range, in the order of their bytes.',
  since: '8.4.0',
  flags: ['readonly'],
  syntax: 'key start end [count:int]',
  run(call) {
    const { args, reply } = call;
    if (args.count > 5) throw wrongArity(call.command.name);
    const [, from, to] = args.take(3);
    const count = args.done ? -1 : args.integer('ERR invalid COUNT value');
    const [start, end] = [boundOf(from, 'start'), boundOf(to, 'end')];
    if (start === '+' || end === '-')
      throw new ReplyError("ERR '-' can only be used as first argument, '+' only as second");
    const set = findSet(call);
    if (!set) return reply.array(0);
    const isInRange = (name: Slice): boolean => admits(start, 1, name) && admits(end, -1, name);
    replyWithNames(reply, set, set.inOrder(count < 0 ? set.size : count, isInRange));
  },
});

export const listingCommands = [vrandmember, vrange];
