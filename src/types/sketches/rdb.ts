import { INT64_MAX, toInt64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { ensure } from '../../rdb/format.ts';
import type { ModuleInput, ModuleOutput } from '../../rdb/module-format.ts';
import type { ModuleValue } from '../module-value.ts';
import { BloomFilter } from './bloom.ts';
import { COUNTER_BYTES, CountMinSketch, MAX_DEPTH } from './count-min.ts';
import { CuckooFilter } from './cuckoo.ts';
import {
  applyBloomHeader,
  applyCuckooHeader,
  bloomOptionsOf,
  checkBloomLayer,
  isBetween,
  isCount,
} from './filter-headers.ts';
import { MAX_SKETCH_BYTES } from './sketch.ts';
import { MAX_COMPRESSION, MAX_WEIGHT, TDigest } from './t-digest.ts';
import { CELL_BYTES, MAX_K, TopK, topKBytesOf } from './top-k.ts';

// Each reader takes memory only for bytes that have arrived, never for a size that a header merely claims.

const FILTER_VERSION = 4;

const readCount = (input: ModuleInput): number => Number(input.unsigned());
const readCounts = (input: ModuleInput, length: number): number[] => Array.from({ length }, () => readCount(input));

function writeCounts(output: ModuleOutput, ...counts: number[]): void {
  for (const count of counts) output.unsigned(count);
}

function ensureFilterVersion(version: number): void {
  ensure(version === FILTER_VERSION, `it holds a filter in version ${version}, and Respite reads only version 4`);
}

export const bloomRdb: ModuleValue<BloomFilter> = {
  name: 'MBbloom--',
  version: FILTER_VERSION,
  *read(input, context, version) {
    ensureFilterVersion(version);
    const filter = new BloomFilter(context);
    const [items, layerCount, options, expansion] = yield* input.step(() => readCounts(input, 4));
    applyBloomHeader(filter, { items, layerCount, options, expansion });
    yield* input.steps(layerCount, () => {
      const [capacity, errorRate] = [readCount(input), input.double()];
      const [hashes, bitsPerItem] = [readCount(input), input.double()];
      const [bitCount, sizeExponent] = readCounts(input, 2);
      const bits = input.string();
      const layer = { capacity, errorRate, bitsPerItem, hashes, bytes: bits.length, items: readCount(input) };
      ensure(filter.bytes + bits.length <= MAX_SKETCH_BYTES, 'a Bloom filter is larger than 1 GiB');
      filter.addLayer(checkBloomLayer(layer, bitCount, sizeExponent)).write(bits);
    });
    return filter;
  },
  write(filter, output) {
    writeCounts(output, filter.items, filter.layers.length, bloomOptionsOf(filter), filter.expansion);
    for (const [index, layer] of filter.layers.entries()) {
      output.unsigned(layer.capacity);
      output.double(layer.errorRate);
      output.unsigned(layer.hashes);
      output.double(layer.bitsPerItem);
      writeCounts(output, layer.bytes * 8, 0);
      output.string(filter.blocks[index]);
      output.unsigned(layer.items);
    }
  },
};

export const cuckooRdb: ModuleValue<CuckooFilter> = {
  name: 'MBbloomCF',
  version: FILTER_VERSION,
  *read(input, context, version) {
    ensureFilterVersion(version);
    const filter = new CuckooFilter(context);
    const counts = yield* input.step(() => readCounts(input, 7));
    const [layerCount, buckets, items, deletions, bucketSize, maxIterations, expansion] = counts;
    const shape = { buckets, bucketSize, maxIterations, expansion };
    applyCuckooHeader(filter, { shape, layerCount, items, deletions });
    yield* input.steps(layerCount, () => {
      const [claimed, slots] = [readCount(input) * bucketSize, input.string()];
      ensure(slots.length === claimed && claimed === filter.nextLayerBytes, "a cuckoo filter's layer has a wrong size");
      filter.addLayer().write(slots);
    });
    return filter;
  },
  write({ shape, blocks, items, deletions }, output) {
    const { buckets, bucketSize, maxIterations, expansion } = shape;
    writeCounts(output, blocks.length, buckets, items, deletions, bucketSize, maxIterations, expansion);
    for (const slots of blocks) {
      output.unsigned(slots.length / bucketSize);
      output.string(slots);
    }
  },
};

export const countMinRdb: ModuleValue<CountMinSketch> = {
  name: 'CMSk-TYPE',
  version: 0,
  read: (input, context) =>
    input.step(() => {
      const [width, depth] = readCounts(input, 2);
      const [total, counters] = [input.unsigned(), input.string()];
      const fits = width > 0 && isBetween(depth, 1, MAX_DEPTH) && counters.length === width * depth * COUNTER_BYTES;
      ensure(fits, 'a count-min sketch has a wrong size');
      const sketch = new CountMinSketch(context).initialise(width, depth);
      sketch.counters.write(counters);
      sketch.total = toInt64(BigInt(total)) ?? INT64_MAX;
      return sketch;
    }),
  write({ width, depth, total, counters }, output) {
    writeCounts(output, width, depth);
    output.unsigned(total);
    output.string(counters);
  },
};

/**
 * A heap entry as Redis saves it: straight from memory, with a dead pointer at offset 8, and padding at the end. The
 * first entry's padding carries the state of our generator, which Redis ignores.
 */
const SavedEntry = { fingerprint: 0, length: 4, count: 16, padding: 20, bytes: 24 } as const;

export const topKRdb: ModuleValue<TopK> = {
  name: 'TopK-TYPE',
  version: 0,
  *read(input, context) {
    const { shape, cells } = yield* input.step(() => {
      const [k, width, depth] = readCounts(input, 3);
      return { shape: { k, width, depth, decay: input.double() }, cells: input.string().copy() };
    });
    const { k, width, depth, decay } = shape;
    const heap = yield* input.step(() => input.string().copy());
    const hasShape = isBetween(k, 1, MAX_K) && width > 0 && isBetween(depth, 1, MAX_DEPTH) && decay > 0 && decay <= 1;
    ensure(hasShape && topKBytesOf(shape) <= MAX_SKETCH_BYTES, 'a top-k sketch has an impossible shape');
    const fits = cells.length === width * depth * CELL_BYTES && heap.length === k * SavedEntry.bytes;
    ensure(fits, 'a top-k sketch has a wrong size');
    const sketch = new TopK(context).initialise(shape);
    sketch.cells.write(cells);
    sketch.chance = heap.view.getUint32(SavedEntry.padding, true);
    let index = 0;
    yield* input.steps(k, () => {
      const name = input.string();
      ensure(name.length > 0 && name.at(name.length - 1) === 0, "a top-k sketch's item lacks its closing zero");
      ensure(name.length - 1 <= sketch.roomForNames, 'a top-k sketch is larger than 1 GiB');
      const field = (offset: number): number => heap.view.getUint32(index * SavedEntry.bytes + offset, true);
      const item = name.range(0, name.length - 1);
      sketch.setLeader(index, { item, fingerprint: field(SavedEntry.fingerprint), count: field(SavedEntry.count) });
      index++;
    });
    return sketch;
  },
  write(sketch, output) {
    const { k, width, depth, decay } = sketch.shape;
    writeCounts(output, k, width, depth);
    output.double(decay);
    output.string(sketch.cells);
    const heap = Buffer.alloc(k * SavedEntry.bytes);
    heap.writeUInt32LE(sketch.chance, SavedEntry.padding);
    for (let index = 0, at = 0; index < k; index++, at += SavedEntry.bytes) {
      const { item, fingerprint, count } = sketch.leaderAt(index);
      heap.writeUInt32LE(fingerprint, at + SavedEntry.fingerprint);
      heap.writeUInt32LE(item.length, at + SavedEntry.length);
      heap.writeUInt32LE(count, at + SavedEntry.count);
    }
    output.string(Slice.from(heap));
    for (let index = 0; index < k; index++) {
      const { item } = sketch.leaderAt(index);
      output.string(Slice.from(Buffer.concat([item.toBuffer()], item.length + 1)));
    }
  },
};

function readDigestHeader(input: ModuleInput, digest: TDigest) {
  const [compression, min, max] = [input.double(), input.double(), input.double()];
  const [capacity, mergedNodes, waitingNodes, compressions] = readCounts(input, 4);
  const [mergedWeight, waitingWeight] = [input.double(), input.double()];
  ensure(isBetween(compression, 1, MAX_COMPRESSION), 'a t-digest has an impossible compression');
  Object.assign(digest.initialise(compression), { min, max, compressions });
  const fits = capacity === digest.capacity && mergedNodes <= capacity && isCount(compressions);
  ensure(fits, 'a t-digest has impossible counts');
  // Redis compresses before it saves, and saves only the merged nodes. That loses the node of a lone value.
  const isLone = mergedNodes === 0 && waitingNodes === 1 && waitingWeight === 1;
  ensure(isLone || (waitingNodes === 0 && waitingWeight === 0), 'a t-digest has values that were not saved');
  const hasRange = mergedNodes + waitingNodes === 0 ? min === Number.MAX_VALUE && max === -min : min <= max;
  ensure(hasRange && Number.isFinite(min) && Number.isFinite(max), 'a t-digest has an impossible range');
  return { mergedNodes, mergedWeight, isLone };
}

export const tDigestRdb: ModuleValue<TDigest> = {
  name: 'TDIS-TYPE',
  version: 0,
  *read(input, context) {
    const digest = new TDigest(context);
    const { mergedNodes, mergedWeight, isLone } = yield* input.step(() => readDigestHeader(input, digest));
    yield* input.steps(mergedNodes, () => digest.append(input.double(), 0));
    let node = 0;
    yield* input.steps(mergedNodes, () => {
      const [mean, weight] = [digest.meanAt(node), input.double()];
      ensure(Number.isFinite(mean) && isBetween(weight, 1), 'a t-digest has an impossible node');
      digest.setNode(node++, mean, weight);
      digest.weight += weight;
    });
    ensure(digest.weight === mergedWeight && mergedWeight <= MAX_WEIGHT, "a t-digest's weights do not add up");
    digest.markMerged();
    if (isLone) digest.append(digest.min, 1);
    return digest;
  },
  write(original, output) {
    // A copy is compressed, so that the moment of a snapshot changes no later estimate.
    const digest = original.nodes === original.mergedNodes ? original : original.clone();
    digest.compress();
    for (const field of [digest.compression, digest.min, digest.max]) output.double(field);
    writeCounts(output, digest.capacity, digest.nodes, 0, digest.compressions);
    for (const field of [digest.weight, 0]) output.double(field);
    for (let node = 0; node < digest.nodes; node++) output.double(digest.meanAt(node));
    for (let node = 0; node < digest.nodes; node++) output.double(digest.weightAt(node));
    if (digest !== original) digest.release();
  },
};
