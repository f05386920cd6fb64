import { wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { MAX_COMPRESSION, MAX_WEIGHT, NODE_BYTES, nodeCapacityOf, TDigest } from '../../types/sketches/t-digest.ts';
import { changed, ensureRoom, found, refuseUnless, replyWithFields, store } from './shared.ts';

const DEFAULT_COMPRESSION = 100;
const MISSING = 'ERR T-Digest: key does not exist';
const WRONG_KEYWORD = 'ERR T-Digest: wrong keyword';
const OVERFLOW = 'ERR T-Digest: overflow detected';

export const findDigest = ({ db }: Call, key: Slice): TDigest =>
  found(db.collections.findForRead(key, TDigest), MISSING);

const findToChange = ({ db }: Call, key: Slice): TDigest => found(db.collections.findForWrite(key, TDigest), MISSING);

function readCompression(args: Args): number {
  const compression = args.integer('ERR T-Digest: error parsing compression parameter');
  refuseUnless(compression > 0, 'ERR T-Digest: compression parameter needs to be a positive integer');
  refuseUnless(
    compression <= MAX_COMPRESSION,
    `ERR T-Digest: compression parameter must be at most ${MAX_COMPRESSION}`,
  );
  return compression;
}

/** It takes its memory as values come, but all that it may need must fit now. */
function newDigest(call: Call, compression: number): TDigest {
  ensureRoom(call, nodeCapacityOf(compression) * NODE_BYTES);
  return call.db.collections.create(TDigest).initialise(compression);
}

function readValue(args: Args): number {
  const value = args.double('ERR T-Digest: error parsing val parameter');
  refuseUnless(Number.isFinite(value), 'ERR T-Digest: val parameter needs to be a finite number');
  return value;
}

function readMerge(args: Args): { keys: Slice[]; compression?: number; overrides: boolean } {
  const count = args.integer('ERR T-Digest: error parsing numkeys');
  refuseUnless(count > 0, 'ERR T-Digest: numkeys needs to be a positive integer');
  if (count > args.remaining) throw wrongArity('tdigest.merge');
  const keys = args.take(count);
  let compression: number | undefined;
  let overrides = false;
  while (!args.done) {
    const option = found(args.acceptOneOf(['COMPRESSION', 'OVERRIDE']), WRONG_KEYWORD);
    if (option === 'OVERRIDE') overrides = true;
    else if (args.done) throw wrongArity('tdigest.merge');
    else compression = readCompression(args);
  }
  return { keys, compression, overrides };
}

const create = command({
  name: 'TDIGEST.CREATE',
  summary: 'Creates an empty t-digest. A higher compression keeps more nodes, and estimates better.',
  since: '2.4.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'fast', 'tdigest'],
  syntax: 'key [COMPRESSION compression:int]',
  keys: ['RW insert'],
  run(call) {
    const { args, db, reply } = call;
    if (args.remaining !== 1 && args.remaining !== 3) throw wrongArity('tdigest.create');
    const key = args.next();
    refuseUnless(!db.collections.findForWrite(key, TDigest), 'ERR T-Digest: key already exists');
    refuseUnless(args.done || args.accept('COMPRESSION'), WRONG_KEYWORD);
    store(call, key, newDigest(call, args.done ? DEFAULT_COMPRESSION : readCompression(args)));
    reply.ok();
  },
});

const reset = command({
  name: 'TDIGEST.RESET',
  summary: 'Empties a t-digest, which keeps its compression.',
  since: '2.4.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'fast', 'tdigest'],
  syntax: 'key',
  keys: ['RW delete'],
  run(call) {
    const digest = findToChange(call, call.args.next());
    changed(call, digest.initialise(digest.compression));
    call.reply.ok();
  },
});

const add = command({
  name: 'TDIGEST.ADD',
  summary: 'Adds observations to a t-digest.',
  since: '2.4.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'tdigest'],
  syntax: 'key value:float...',
  keys: ['RW insert'],
  run(call) {
    const { args, reply } = call;
    const digest = findToChange(call, args.next());
    const values = Array.from({ length: args.remaining }, () => readValue(args));
    refuseUnless(digest.weight + values.length <= MAX_WEIGHT, OVERFLOW);
    for (const value of values) digest.add(value);
    changed(call, digest);
    reply.ok();
  },
});

const merge = command({
  name: 'TDIGEST.MERGE',
  summary: 'Adds t-digests to another one, or with OVERRIDE replaces it by their sum.',
  since: '2.4.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'tdigest'],
  syntax: 'destination:key numkeys:int source:key... [COMPRESSION compression:int] [OVERRIDE]',
  keys: ['RW access update', 'RO access'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const old = db.collections.findForWrite(key, TDigest);
    const { keys, compression, overrides } = readMerge(args);
    const kept = overrides ? undefined : old;
    const sources = keys.map((source) => findDigest(call, source));
    const highest = sources.reduce((most, source) => Math.max(most, source.compression), 0);
    if (kept) sources.unshift(kept);
    refuseUnless(sources.reduce((sum, { weight }) => sum + weight, 0) <= MAX_WEIGHT, OVERFLOW);
    const sum = newDigest(call, compression ?? kept?.compression ?? highest);
    for (const source of sources) sum.absorb(source);
    store(call, key, sum);
    reply.ok();
  },
});

const info = command({
  name: 'TDIGEST.INFO',
  summary: "Returns a t-digest's figures.",
  since: '2.4.0',
  flags: ['readonly'],
  categories: ['read', 'fast', 'tdigest'],
  syntax: 'key',
  keys: ['RO access'],
  run(call) {
    const digest = findDigest(call, call.args.next());
    replyWithFields(call.reply, [
      ['Compression', digest.compression],
      ['Capacity', digest.capacity],
      ['Merged nodes', digest.mergedNodes],
      ['Unmerged nodes', digest.nodes - digest.mergedNodes],
      ['Merged weight', digest.mergedWeight],
      ['Unmerged weight', digest.weight - digest.mergedWeight],
      ['Observations', digest.weight],
      ['Total compressions', digest.compressions],
      // This is what Redis would take. MEMORY USAGE has Respite's figure.
      ['Memory usage', 80 + digest.capacity * NODE_BYTES],
    ]);
  },
});

export const tDigestCommands = [create, reset, add, merge, info];
