import { wrongArity } from '../../base/errors.ts';
import { INT64_MAX, type Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { COUNTER_BYTES, CountMinSketch, MAX_COUNT, MAX_DEPTH } from '../../types/sketches/count-min.ts';
import { indexOfKeyword } from './filters.ts';
import { changed, ensureRoom, found, refuseUnless, replyWithFields, store } from './shared.ts';

const MISSING = 'CMS: key does not exist';

const findForRead = ({ db }: Call, key: Slice): CountMinSketch =>
  found(db.collections.findForRead(key, CountMinSketch), MISSING);

const findForWrite = ({ db }: Call, key: Slice): CountMinSketch =>
  found(db.collections.findForWrite(key, CountMinSketch), MISSING);

function readNewKey({ args, db }: Call): Slice {
  const key = args.next();
  refuseUnless(!db.keys.findForWrite(key), 'CMS: key already exists');
  return key;
}

function create(call: Call, key: Slice, width: number, depth: number): void {
  ensureRoom(call, width * depth * COUNTER_BYTES);
  store(call, key, call.db.collections.create(CountMinSketch).initialise(width, depth));
  call.reply.ok();
}

function readFraction(args: Args, error: string): number {
  const value = args.double(error);
  refuseUnless(value > 0 && value < 1, error);
  return value;
}

/** Redis works in single precision, which decides the depth where the probability is a power of a half. */
function depthFor(probability: number): number {
  const { fround, log10 } = Math;
  const logarithm = fround(log10(fround(probability) || probability));
  return Math.max(1, Math.ceil(fround(logarithm / fround(log10(0.5)))));
}

function readIncrement(args: Args): { item: Slice; amount: Int64 } {
  const item = args.next();
  const amount = args.int64('CMS: Cannot parse number');
  refuseUnless(amount >= 0, 'CMS: Number cannot be negative');
  return { item, amount };
}

/** Reads `numkeys key... [WEIGHTS weight...]`. */
function readWeightedKeys(args: Args): { key: Slice; weight: Int64 }[] {
  const count = args.integer('CMS: invalid numkeys');
  refuseUnless(count > 0, 'CMS: Number of keys must be positive');
  const weightsAt = indexOfKeyword(args, 'WEIGHTS');
  if (weightsAt === undefined) refuseUnless(args.remaining === count, 'CMS: wrong number of keys');
  else {
    const fits = weightsAt === args.position + count && args.remaining === 2 * count + 1;
    refuseUnless(fits, 'CMS: wrong number of keys/weights');
  }
  const keys = args.take(count);
  const isWeighted = args.accept('WEIGHTS');
  return keys.map((key) => ({ key, weight: isWeighted ? args.int64('CMS: invalid weight value') : 1 }));
}

const CREATES = {
  since: '2.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'fast', 'cms'],
  keys: ['RW insert'],
} as const;

const initbydim = command({
  name: 'CMS.INITBYDIM',
  summary: 'Creates a count-min sketch with a number of columns and rows.',
  ...CREATES,
  syntax: 'key width:int depth:int',
  run(call) {
    const key = readNewKey(call);
    const width = call.args.integerBetween(1, INT64_MAX, 'CMS: invalid width');
    create(call, key, width, call.args.integerBetween(1, MAX_DEPTH, 'CMS: invalid depth'));
  },
});

const initbyprob = command({
  name: 'CMS.INITBYPROB',
  summary: 'Creates a count-min sketch for an error, as a share of all counts, and the chance of a greater one.',
  ...CREATES,
  syntax: 'key error:float probability:float',
  run(call) {
    const key = readNewKey(call);
    const width = Math.ceil(2 / readFraction(call.args, 'CMS: invalid overestimation value'));
    create(call, key, width, depthFor(readFraction(call.args, 'CMS: invalid prob value')));
  },
});

const incrby = command({
  name: 'CMS.INCRBY',
  summary: "Adds to items' counts in a count-min sketch, and returns the new estimates.",
  since: '2.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'cms'],
  syntax: 'key (item increment:int)...',
  keys: ['RW access update'],
  run(call) {
    const { args, reply } = call;
    if (args.remaining % 2 === 0) throw wrongArity('cms.incrby');
    const sketch = findForWrite(call, args.next());
    const increments = Array.from({ length: args.remaining / 2 }, () => readIncrement(args));
    reply.array(increments.length);
    for (const { item, amount } of increments) {
      const count = sketch.increment(item, amount);
      if (count === MAX_COUNT) reply.error('CMS: INCRBY overflow');
      else reply.integer(count);
    }
    changed(call, sketch);
  },
});

const query = command({
  name: 'CMS.QUERY',
  summary: "Estimates items' counts in a count-min sketch. An estimate is never too low.",
  since: '2.0.0',
  flags: ['readonly'],
  categories: ['read', 'cms'],
  syntax: 'key item...',
  keys: ['RO access'],
  run(call) {
    const { args, reply } = call;
    const sketch = findForRead(call, args.next());
    reply.array(args.remaining);
    for (const item of args.rest()) reply.integer(sketch.count(item));
  },
});

const merge = command({
  name: 'CMS.MERGE',
  summary: 'Replaces the counts of a count-min sketch with the weighted sum of sketches of its size.',
  since: '2.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'cms'],
  // Redis declares only the destination as a key.
  syntax: 'destination:key numkeys:int source... [WEIGHTS weight:int...]',
  keys: ['RW access update'],
  run(call) {
    const { args, reply } = call;
    const target = findForWrite(call, args.next());
    const sources = readWeightedKeys(args).map(({ key, weight }) => {
      const sketch = findForRead(call, key);
      refuseUnless(sketch.width === target.width && sketch.depth === target.depth, 'CMS: width/depth is not equal');
      return { sketch, weight };
    });
    refuseUnless(target.becomeSumOf(sources), 'CMS: MERGE overflow');
    changed(call, target);
    reply.ok();
  },
});

const info = command({
  name: 'CMS.INFO',
  summary: "Returns a count-min sketch's width, depth and the sum of its increments.",
  since: '2.0.0',
  flags: ['readonly'],
  categories: ['read', 'fast', 'cms'],
  syntax: 'key',
  keys: ['RO access'],
  run(call) {
    const { width, depth, total } = findForRead(call, call.args.next());
    replyWithFields(call.reply, Object.entries({ width, depth, count: total }));
  },
});

export const countMinCommands = [initbydim, initbyprob, incrby, query, merge, info];
