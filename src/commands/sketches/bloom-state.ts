import { wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { BloomFilter, type BloomLayer } from '../../types/sketches/bloom.ts';
import { applyBloomHeader, decodeBloomHeader, encodeBloomHeader } from '../../types/sketches/filter-headers.ts';
import { bytesFrom, HEADER_ITERATOR, NOT_FOUND, orRefuse, replyWithChunk, replyWithNextChunk } from './filters.ts';
import {
  changed,
  ensureRoom,
  found,
  type InfoField,
  refuseUnless,
  replyWithFields,
  replyWithValue,
  store,
} from './shared.ts';

const BAD_DATA = 'ERR received bad data';

const existingFilter = ({ db }: Call, key: Slice): BloomFilter =>
  found(db.collections.findForRead(key, BloomFilter), NOT_FOUND);

/** By the keyword that asks for each. The size is what Redis would take; MEMORY USAGE has Respite's. */
const infoOf = ({ layers, bytes, items, scales, expansion }: BloomFilter): Record<string, InfoField> => ({
  CAPACITY: ['Capacity', layers.reduce((sum, { capacity }) => sum + capacity, 0)],
  SIZE: ['Size', 32 + 64 * layers.length + bytes],
  FILTERS: ['Number of filters', layers.length],
  ITEMS: ['Number of items inserted', items],
  EXPANSION: ['Expansion rate', scales ? expansion : undefined],
});

/** As C's `%g` prints a number below 1. */
function formatRate(rate: number): string {
  const rounded = Number(rate.toPrecision(6));
  return rounded >= 1e-4 ? String(rounded) : rounded.toExponential().replace(/e-(\d)$/, 'e-0$1');
}

const describeLayer = ({ bytes, hashes, capacity, items, errorRate }: BloomLayer): string =>
  `bytes:${bytes} bits:${bytes * 8} hashes:${hashes} hashwidth:64 capacity:${capacity} size:${items} ratio:${formatRate(errorRate)}`;

function loadHeader(call: Call, key: Slice, chunk: Slice): void {
  const filter = call.db.collections.create(BloomFilter);
  const { header, layers } = orRefuse(BAD_DATA, () => decodeBloomHeader(chunk));
  orRefuse(BAD_DATA, () => applyBloomHeader(filter, header));
  ensureRoom(
    call,
    layers.reduce((sum, { bytes }) => sum + bytes, 0),
  );
  for (const layer of layers) filter.addLayer(layer);
  store(call, key, filter);
}

function loadBits(call: Call, filter: BloomFilter, iterator: number, chunk: Slice): void {
  const offset = iterator - HEADER_ITERATOR - chunk.length;
  refuseUnless(offset >= 0, BAD_DATA);
  const target = found(bytesFrom(filter, offset), 'ERR invalid offset - no link found');
  refuseUnless(chunk.length <= target.length, 'ERR invalid chunk - Too big for current filter');
  target.write(chunk);
  changed(call, filter);
}

const card = command({
  name: 'BF.CARD',
  summary: 'Counts the items that were new when they were added to a Bloom filter.',
  since: '2.4.4',
  flags: ['readonly', 'fast'],
  categories: ['read', 'fast', 'bloom'],
  syntax: 'key',
  keys: ['RO access'],
  run: ({ args, db, reply }) => reply.integer(db.collections.findForRead(args.next(), BloomFilter)?.items ?? 0),
});

const info = command({
  name: 'BF.INFO',
  summary: "Returns a Bloom filter's figures, or one of them.",
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  categories: ['read', 'fast', 'bloom'],
  syntax: 'key [CAPACITY | SIZE | FILTERS | ITEMS | EXPANSION]',
  keys: ['RO access'],
  run(call) {
    const { args, reply } = call;
    if (args.remaining > 2) throw wrongArity('bf.info');
    const fields = infoOf(existingFilter(call, args.next()));
    if (args.done) return replyWithFields(reply, Object.values(fields));
    const field = fields[found(args.acceptOneOf(Object.keys(fields)), 'Invalid information value')];
    if (reply.protocol === 3) return replyWithFields(reply, [field]);
    reply.array(1);
    replyWithValue(reply, field[1]);
  },
});

const debug = command({
  name: 'BF.DEBUG',
  summary: 'Describes each layer of a Bloom filter.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  categories: ['read', 'bloom'],
  syntax: 'key',
  arity: -1,
  keys: ['RO access'],
  run(call) {
    if (call.args.remaining !== 1) throw wrongArity('bf.debug');
    const { items, layers } = existingFilter(call, call.args.next());
    call.reply.bulks([`size:${items}`, ...layers.map(describeLayer)]);
  },
});

const scandump = command({
  name: 'BF.SCANDUMP',
  summary: 'Returns the next chunk of a Bloom filter, and its iterator. Start with 0, and stop when 0 comes back.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  categories: ['read', 'bloom'],
  syntax: 'key iterator:int',
  keys: ['RO access'],
  run(call) {
    const { args, reply } = call;
    const filter = existingFilter(call, args.next());
    const iterator = args.integer('Second argument must be numeric');
    if (iterator === 0) replyWithChunk(reply, HEADER_ITERATOR, encodeBloomHeader(filter));
    else replyWithNextChunk(reply, filter, iterator, '');
  },
});

const loadchunk = command({
  name: 'BF.LOADCHUNK',
  summary: 'Restores one chunk from BF.SCANDUMP. The first chunk creates the filter.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'bloom'],
  syntax: 'key iterator:int data',
  keys: ['RW update'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const iterator = args.integer('ERR Second argument must be numeric');
    const filter = db.collections.findForWrite(key, BloomFilter);
    if (!filter && iterator === HEADER_ITERATOR) loadHeader(call, key, args.next());
    else loadBits(call, found(filter, NOT_FOUND), iterator, args.next());
    reply.ok();
  },
});

export const bloomStateCommands = [card, info, debug, scandump, loadchunk];
