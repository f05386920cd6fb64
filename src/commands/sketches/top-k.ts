import { wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { MAX_COUNT, MAX_DEPTH } from '../../types/sketches/count-min.ts';
import { MAX_K, TopK, type TopKShape, topKBytesOf } from '../../types/sketches/top-k.ts';
import { changed, ensureRoom, found, refuseUnless, store, TOO_LARGE } from './shared.ts';

const MISSING = 'TopK: key does not exist';
const MAX_INCREMENT = 100_000;
/** The run of spaces is Redis's. */
const BAD_INCREMENT =
  'TopK: increment must be an integer greater or equal to 0                            and smaller or equal to 100,000';
const BAD_DECAY = "TopK: invalid decay value. must be '<= 1' & '> 0'";

const findForRead = ({ db, args }: Call): TopK => found(db.collections.findForRead(args.next(), TopK), MISSING);

function findToAdd({ db, args }: Call): TopK {
  const sketch = found(db.collections.findForWrite(args.next(), TopK), MISSING);
  refuseUnless(args.byteLength <= sketch.roomForNames, TOO_LARGE);
  return sketch;
}

function readShape(args: Args): TopKShape {
  const k = args.integerBetween(1, MAX_K, 'TopK: invalid k');
  if (args.done) return { k, width: 8, depth: 7, decay: 0.9 };
  const width = args.integerBetween(1, MAX_COUNT, 'TopK: invalid width');
  const depth = args.integerBetween(1, MAX_DEPTH, 'TopK: invalid depth');
  const decay = args.double(BAD_DECAY);
  refuseUnless(decay > 0 && decay <= 1, BAD_DECAY);
  return { k, width, depth, decay };
}

/** The pairs before the first bad increment, at which the cursor stops. */
function readIncrements(args: Args): { item: Slice; amount: number }[] {
  const increments = [];
  for (; !args.done; args.position += 2) {
    const amount = Number(args.at(args.position + 1).toInteger() ?? -1);
    if (amount < 0 || amount > MAX_INCREMENT) break;
    increments.push({ item: args.peek(), amount });
  }
  return increments;
}

const ADDS = {
  since: '2.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'topk'],
  keys: ['RW access update'],
} as const;
const READS = { since: '2.0.0', flags: ['readonly'], categories: ['read', 'topk'], keys: ['RO access'] } as const;

const reserve = command({
  name: 'TOPK.RESERVE',
  summary: 'Creates a sketch that follows the k most frequent items.',
  since: '2.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'fast', 'topk'],
  syntax: 'key topk:int [width:int depth:int decay:float]',
  keys: ['RW insert'],
  run(call) {
    const { args, db, reply } = call;
    if (args.remaining !== 2 && args.remaining !== 5) throw wrongArity('topk.reserve');
    const key = args.next();
    refuseUnless(!db.keys.findForWrite(key), 'TopK: key already exists');
    const shape = readShape(args);
    ensureRoom(call, topKBytesOf(shape));
    store(call, key, db.collections.create(TopK).initialise(shape));
    reply.ok();
  },
});

const add = command({
  name: 'TOPK.ADD',
  summary: 'Counts items in a top-k sketch. Returns for each the item that it pushed out of the top k, if any.',
  ...ADDS,
  syntax: 'key item...',
  run(call) {
    const { args, reply } = call;
    const sketch = findToAdd(call);
    reply.array(args.remaining);
    for (const item of args.rest()) reply.bulkOrNull(sketch.add(item, 1));
    changed(call, sketch);
  },
});

const incrby = command({
  name: 'TOPK.INCRBY',
  summary: 'Counts items several times in a top-k sketch. It stops at a bad increment.',
  ...ADDS,
  syntax: 'key (item increment:int)...',
  run(call) {
    const { args, reply } = call;
    if (args.remaining % 2 === 0) throw wrongArity('topk.incrby');
    const sketch = findToAdd(call);
    const increments = readIncrements(args);
    reply.array(increments.length + (args.done ? 0 : 1));
    for (const { item, amount } of increments) reply.bulkOrNull(sketch.add(item, amount));
    if (!args.done) reply.error(BAD_INCREMENT);
    changed(call, sketch);
  },
});

const query = command({
  name: 'TOPK.QUERY',
  summary: 'Tells for each item whether it is among the top k.',
  ...READS,
  syntax: 'key item...',
  run(call) {
    const { args, reply } = call;
    const sketch = findForRead(call);
    reply.array(args.remaining);
    for (const item of args.rest()) reply.boolean(sketch.isLeader(item));
  },
});

const count = command({
  name: 'TOPK.COUNT',
  summary: "Estimates items' counts in a top-k sketch. An estimate may be too low.",
  ...READS,
  syntax: 'key item...',
  run(call) {
    const { args, reply } = call;
    const sketch = findForRead(call);
    reply.array(args.remaining);
    for (const item of args.rest()) reply.integer(sketch.count(item));
  },
});

const list = command({
  name: 'TOPK.LIST',
  summary: 'Returns the top k items, the most frequent first.',
  ...READS,
  syntax: 'key [WITHCOUNT]',
  run(call) {
    const { args, reply } = call;
    if (args.remaining > 2) throw wrongArity('topk.list');
    const withCounts = args.remaining === 2;
    refuseUnless(!withCounts || args.at(2).is('WITHCOUNT'), 'WITHCOUNT keyword expected');
    const sketch = findForRead(call);
    const ranking = sketch.ranking();
    reply.array(ranking.length * (withCounts ? 2 : 1));
    for (const index of ranking) {
      const leader = sketch.leaderAt(index);
      reply.bulk(leader.item);
      if (withCounts) reply.integer(leader.count);
    }
  },
});

const info = command({
  name: 'TOPK.INFO',
  summary: "Returns a top-k sketch's k, width, depth and decay.",
  ...READS,
  categories: ['read', 'fast', 'topk'],
  syntax: 'key',
  run(call) {
    const { reply } = call;
    const { shape } = findForRead(call);
    reply.map(4);
    for (const field of ['k', 'width', 'depth'] as const) {
      reply.status(field);
      reply.integer(shape[field]);
    }
    reply.status('decay');
    reply.double(shape.decay);
  },
});

export const topKCommands = [reserve, add, incrby, query, count, list, info];
