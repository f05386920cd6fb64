import { Slice } from '../../bytes/slice.ts';
import { ensure } from '../../rdb/format.ts';
import type { BloomFilter, BloomLayer } from './bloom.ts';
import { type CuckooFilter, type CuckooShape, layerBytesOf, MAX_CUCKOO_LAYERS } from './cuckoo.ts';
import { MAX_SKETCH_BYTES } from './sketch.ts';

// A header describes a filter apart from its bits or slots. It comes from an RDB file, or as the first chunk of SCANDUMP,
// whose layout is here. Either way it is checked before any memory is taken, and a bad one throws a FormatError.

/** Redis's flags for a layer size that is no power of two, and for 64-bit hashes. */
const SCALING_OPTIONS = 5;
const NON_SCALING_OPTIONS = 13;
/** The error rate halves with each layer, and is no longer a double after 1,074 halvings. Each adds a hash. */
const MAX_BLOOM_LAYERS = 1100;
const MAX_HASHES = 1100;
const BLOOM_HEADER_BYTES = 20;
const BLOOM_LAYER_BYTES = 53;
const CUCKOO_HEADER_BYTES = 38;

export const isBetween = (value: number, min: number, max = Number.MAX_SAFE_INTEGER): boolean =>
  Number.isInteger(value) && value >= min && value <= max;

/** Counts that were loaded must leave room to go on counting exactly. */
export const isCount = (value: number): boolean => isBetween(value, 0, 2 ** 52);

const isPowerOfTwo = (value: number): boolean => isBetween(value, 1, 2 ** 30) && (value & (value - 1)) === 0;

export const bloomOptionsOf = ({ scales }: BloomFilter): number => (scales ? SCALING_OPTIONS : NON_SCALING_OPTIONS);

export interface BloomHeader {
  readonly items: number;
  readonly layerCount: number;
  readonly options: number;
  readonly expansion: number;
}

export function applyBloomHeader(filter: BloomFilter, { items, layerCount, options, expansion }: BloomHeader): void {
  ensure(options === SCALING_OPTIONS || options === NON_SCALING_OPTIONS, 'a Bloom filter has unknown options');
  ensure(isBetween(layerCount, 1, MAX_BLOOM_LAYERS), 'a Bloom filter has an impossible number of layers');
  ensure(isCount(items), 'a Bloom filter has an impossible number of items');
  filter.scales = options === SCALING_OPTIONS;
  ensure(isBetween(expansion, filter.scales ? 1 : 0, 2 ** 32 - 1), 'a Bloom filter has an impossible expansion');
  filter.items = items;
  filter.expansion = expansion;
}

/** `sizeExponent` is 0, except in old filters whose size is a power of two. */
export function checkBloomLayer(layer: BloomLayer, bits: number, sizeExponent: number): BloomLayer {
  const { capacity, errorRate, bitsPerItem, hashes, bytes, items } = layer;
  const hasSize = isBetween(bytes, 8, MAX_SKETCH_BYTES) && bytes % 8 === 0 && bits === bytes * 8 && sizeExponent === 0;
  ensure(hasSize, "a Bloom filter's layer has an impossible size");
  ensure(isBetween(capacity, 1, 2 ** 40) && isCount(items), "a Bloom filter's layer has impossible counts");
  ensure(errorRate > 0 && errorRate < 1, "a Bloom filter's layer has an impossible error rate");
  const hasHashes = isBetween(hashes, 1, MAX_HASHES) && hashes === Math.ceil(Math.LN2 * bitsPerItem);
  ensure(hasHashes, "a Bloom filter's layer has an impossible number of hashes");
  return layer;
}

export function encodeBloomHeader(filter: BloomFilter): Slice {
  const header = Buffer.alloc(BLOOM_HEADER_BYTES + filter.layers.length * BLOOM_LAYER_BYTES);
  let at = header.writeBigUInt64LE(BigInt(filter.items));
  for (const field of [filter.layers.length, bloomOptionsOf(filter), filter.expansion]) {
    at = header.writeUInt32LE(field, at);
  }
  for (const { bytes, items, errorRate, bitsPerItem, hashes, capacity } of filter.layers) {
    for (const field of [bytes, bytes * 8, items]) at = header.writeBigUInt64LE(BigInt(field), at);
    for (const field of [errorRate, bitsPerItem]) at = header.writeDoubleLE(field, at);
    at = header.writeUInt32LE(hashes, at);
    at = header.writeBigUInt64LE(BigInt(capacity), at) + 1;
  }
  return Slice.from(header);
}

const countAt = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));

export function decodeBloomHeader(chunk: Slice): { header: BloomHeader; layers: BloomLayer[] } {
  const bytes = chunk.toBuffer();
  ensure(bytes.length >= BLOOM_HEADER_BYTES, "a Bloom filter's header is cut short");
  const [layerCount, options, expansion] = [8, 12, 16].map((at) => bytes.readUInt32LE(at));
  const fits = layerCount <= MAX_BLOOM_LAYERS && bytes.length === BLOOM_HEADER_BYTES + layerCount * BLOOM_LAYER_BYTES;
  ensure(fits, "a Bloom filter's header has the wrong length");
  const layers = Array.from({ length: layerCount }, (_, index) => {
    const at = BLOOM_HEADER_BYTES + index * BLOOM_LAYER_BYTES;
    const layer = {
      capacity: countAt(bytes, at + 44),
      errorRate: bytes.readDoubleLE(at + 24),
      bitsPerItem: bytes.readDoubleLE(at + 32),
      hashes: bytes.readUInt32LE(at + 40),
      bytes: countAt(bytes, at),
      items: countAt(bytes, at + 16),
    };
    return checkBloomLayer(layer, countAt(bytes, at + 8), bytes[at + 52]);
  });
  return { header: { items: countAt(bytes, 0), layerCount, options, expansion }, layers };
}

export interface CuckooHeader {
  readonly shape: CuckooShape;
  readonly layerCount: number;
  readonly items: number;
  readonly deletions: number;
}

/** Returns the bytes that its layers will take. */
export function applyCuckooHeader(filter: CuckooFilter, { shape, layerCount, items, deletions }: CuckooHeader): number {
  const { buckets, bucketSize, maxIterations, expansion } = shape;
  const hasShape = isPowerOfTwo(buckets) && isBetween(bucketSize, 1, 255) && isBetween(maxIterations, 1, 65_535);
  ensure(hasShape, 'a cuckoo filter has an impossible shape');
  ensure(expansion === 0 || (isPowerOfTwo(expansion) && expansion <= 32_768), 'a cuckoo filter has a bad expansion');
  const mostLayers = expansion === 0 ? 1 : MAX_CUCKOO_LAYERS;
  ensure(isBetween(layerCount, 1, mostLayers), 'a cuckoo filter has an impossible number of layers');
  ensure(isCount(items) && isCount(deletions), 'a cuckoo filter has impossible counts');
  let bytes = 0;
  for (let index = 0; index < layerCount; index++) bytes += layerBytesOf(shape, index);
  ensure(bytes <= MAX_SKETCH_BYTES, 'a cuckoo filter is larger than 1 GiB');
  Object.assign(filter, { shape, items, deletions });
  return bytes;
}

export function encodeCuckooHeader({ shape, items, deletions, blocks }: CuckooFilter): Slice {
  const header = Buffer.alloc(CUCKOO_HEADER_BYTES);
  let at = 0;
  for (const field of [items, shape.buckets, deletions, blocks.length]) at = header.writeBigUInt64LE(BigInt(field), at);
  for (const field of [shape.bucketSize, shape.maxIterations, shape.expansion]) at = header.writeUInt16LE(field, at);
  return Slice.from(header);
}

export function decodeCuckooHeader(chunk: Slice): CuckooHeader {
  const bytes = chunk.toBuffer();
  ensure(bytes.length === CUCKOO_HEADER_BYTES, "a cuckoo filter's header has the wrong length");
  const [items, buckets, deletions, layerCount] = [0, 8, 16, 24].map((at) => countAt(bytes, at));
  const [bucketSize, maxIterations, expansion] = [32, 34, 36].map((at) => bytes.readUInt16LE(at));
  return { shape: { buckets, bucketSize, maxIterations, expansion }, layerCount, items, deletions };
}
