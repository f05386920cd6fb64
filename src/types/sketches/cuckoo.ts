import { murmurHash64 } from '../../bytes/murmur.ts';
import type { Slice } from '../../bytes/slice.ts';
import { Sketch } from './sketch.ts';

// A cuckoo filter (Fan and others, 2014) keeps a one-byte fingerprint of each item in one of two buckets. Either bucket
// follows from the other and the fingerprint, so a fingerprint can be moved aside without knowing its item. Every choice
// here is Redis's, and none is random, so the same commands give the same bytes.

export const MAX_CUCKOO_LAYERS = 65_535;
const FREE = 0;
const ABSENT = -1;
const SCATTER = 0x5bd1e995;

export interface CuckooShape {
  /** Of the first layer. It is a power of two, as is the expansion, so a hash's low bits choose a bucket. */
  readonly buckets: number;
  readonly bucketSize: number;
  readonly maxIterations: number;
  /** 0 for a filter that does not grow. */
  readonly expansion: number;
}

export interface CuckooHash {
  readonly fingerprint: number;
  /** The first bucket, before it is reduced to a layer's size. */
  readonly bucket: number;
}

export function cuckooHashOf(item: Slice): CuckooHash {
  const { high, low } = murmurHash64(item, 0, 0);
  // 2^32 is 1 modulo 255, so the halves can simply be added.
  return { fingerprint: ((((high >>> 0) % 255) + ((low >>> 0) % 255)) % 255) + 1, bucket: low };
}

const otherBucket = (bucket: number, fingerprint: number): number => bucket ^ Math.imul(fingerprint, SCATTER);

export const layerBytesOf = ({ buckets, bucketSize, expansion }: CuckooShape, index: number): number =>
  buckets * bucketSize * expansion ** index;

/** Each block is a layer, oldest first. */
export class CuckooFilter extends Sketch {
  shape: CuckooShape = { buckets: 0, bucketSize: 0, maxIterations: 0, expansion: 0 };
  items = 0;
  /** Since it was last compacted. */
  deletions = 0;

  get nextLayerBytes(): number {
    return layerBytesOf(this.shape, this.blocks.length);
  }

  /** Returns its slots, which are all free. */
  addLayer(): Slice {
    return this.addBlock(this.nextLayerBytes);
  }

  has(hash: CuckooHash): boolean {
    return this.blocks.some((layer) => this.find(layer, hash, hash.fingerprint) !== ABSENT);
  }

  /** As in Redis, a bucket that is both of an item's buckets counts twice. */
  count({ fingerprint, bucket }: CuckooHash): number {
    let count = 0;
    for (const layer of this.blocks) {
      for (const each of [bucket, otherBucket(bucket, fingerprint)]) {
        const start = this.startOf(layer, each);
        for (let slot = 0; slot < this.shape.bucketSize; slot++) if (layer.bytes[start + slot] === fingerprint) count++;
      }
    }
    return count;
  }

  /** Returns false, and changes nothing, if its layers have no room. */
  insert(hash: CuckooHash): boolean {
    const { blocks } = this;
    let placed = false;
    for (let i = blocks.length - 1; i >= 0 && !placed; i--) placed = this.place(blocks[i], hash);
    placed ||= this.displace(blocks[blocks.length - 1], hash);
    if (placed) this.items++;
    return placed;
  }

  delete(hash: CuckooHash): boolean {
    const { blocks } = this;
    for (let i = blocks.length - 1; i >= 0; i--) {
      const at = this.find(blocks[i], hash, hash.fingerprint);
      if (at === ABSENT) continue;
      blocks[i].bytes[at] = FREE;
      // A loaded filter may hold more fingerprints than its header said.
      this.items = Math.max(0, this.items - 1);
      this.deletions++;
      if (blocks.length > 1 && this.deletions > this.items * 0.1) this.compact(false);
      return true;
    }
    return false;
  }

  /** Moves fingerprints to older layers. Unless `thorough`, it stops after the first layer that cannot be emptied. */
  compact(thorough: boolean): void {
    for (let index = this.blocks.length - 1; index > 0; index--) {
      const emptied = this.drain(index);
      if (emptied && index === this.blocks.length - 1) this.removeLastBlock();
      if (!emptied && !thorough) break;
    }
    this.deletions = 0;
  }

  protected get numbers(): number[] {
    const { buckets, bucketSize, maxIterations, expansion } = this.shape;
    return [buckets, bucketSize, maxIterations, expansion, this.items, this.deletions];
  }

  protected restore([buckets, bucketSize, maxIterations, expansion, items, deletions]: readonly number[]): void {
    this.shape = { buckets, bucketSize, maxIterations, expansion };
    this.items = items;
    this.deletions = deletions;
  }

  private startOf(layer: Slice, bucket: number): number {
    const { bucketSize } = this.shape;
    return (bucket & (layer.length / bucketSize - 1)) * bucketSize;
  }

  private findInBucket(layer: Slice, bucket: number, wanted: number): number {
    const start = this.startOf(layer, bucket);
    for (let at = start; at < start + this.shape.bucketSize; at++) if (layer.bytes[at] === wanted) return at;
    return ABSENT;
  }

  /** The first slot in an item's two buckets that holds `wanted`. */
  private find(layer: Slice, { fingerprint, bucket }: CuckooHash, wanted: number): number {
    const at = this.findInBucket(layer, bucket, wanted);
    return at === ABSENT ? this.findInBucket(layer, otherBucket(bucket, fingerprint), wanted) : at;
  }

  private place(layer: Slice, hash: CuckooHash): boolean {
    const at = this.find(layer, hash, FREE);
    if (at !== ABSENT) layer.bytes[at] = hash.fingerprint;
    return at !== ABSENT;
  }

  /** Takes another fingerprint's slot and carries that one to its other bucket, and so on until a slot is free. */
  private displace(layer: Slice, { fingerprint: carried, bucket }: CuckooHash): boolean {
    const { bytes } = layer;
    const { bucketSize, maxIterations } = this.shape;
    const swapWithSlot = (round: number): void => {
      const at = this.startOf(layer, bucket) + (round % bucketSize);
      [bytes[at], carried] = [carried, bytes[at]];
    };
    for (let round = 0; round < maxIterations; round++) {
      swapWithSlot(round);
      bucket = otherBucket(bucket, carried);
      const free = this.findInBucket(layer, bucket, FREE);
      if (free === ABSENT) continue;
      bytes[free] = carried;
      return true;
    }
    for (let round = maxIterations - 1; round >= 0; round--) {
      bucket = otherBucket(bucket, carried);
      swapWithSlot(round);
    }
    return false;
  }

  /** Moves what it can from one layer to the oldest that has room, and tells whether that was all. */
  private drain(index: number): boolean {
    const { bytes, length } = this.blocks[index];
    const older = this.blocks.slice(0, index);
    let emptied = true;
    for (let at = 0; at < length; at++) {
      if (bytes[at] === FREE) continue;
      const hash = { fingerprint: bytes[at], bucket: Math.floor(at / this.shape.bucketSize) };
      if (older.some((layer) => this.place(layer, hash))) bytes[at] = FREE;
      else emptied = false;
    }
    return emptied;
  }
}
