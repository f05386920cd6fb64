import type { Random } from '../base/random.ts';
import type { Slice } from '../resp/slice.ts';
import { IndexSegment } from './index-segment.ts';
import { sipHash } from './sip-hash.ts';

const SMALLEST_BITS = 3;
/** A full-size segment is as large as a page of the arena, so the system's allocator can reuse either for the other. */
const LARGEST_BITS = 14;
const MAX_DEPTH = 32 - LARGEST_BITS;
const HASH_SPACE = 2 ** 32;
const GROW_AT_LOAD = 0.75;
const SHRINK_AT_LOAD = 0.125;

/**
 * Maps hashes to positive 32-bit references; the owner compares the keys. It is extendible hashing: a directory picks a
 * segment by the hash's first bits, and a full segment splits alone, so growth never moves more than 12,288 pairs at once.
 */
export class HashIndex {
  size = 0;
  // Each index has its own seed: filling one in the order of another's hashes would crowd its slots.
  private readonly seed = new Int32Array(2);
  private depth = 0;
  private directory = [new IndexSegment(0, SMALLEST_BITS)];
  private segments = [...this.directory];
  private scratch: Int32Array | undefined = undefined;
  /** Where the current probe stands. */
  private probed = 0;

  constructor(private readonly random: Random) {
    this.seed.set([random.int32(), random.int32()]);
  }

  get bytes(): number {
    return this.segments.length * this.segments[0].capacity * 8;
  }

  hash(key: Slice): number {
    return key.hashSeed === this.seed ? key.hash : sipHash(key, this.seed[0], this.seed[1]);
  }

  /** `hash` that leaves its result in the slice for the next call. The bytes must stay until it is pointed elsewhere. */
  hashAhead(key: Slice): number {
    key.hash = this.hash(key);
    key.hashSeed = this.seed;
    return key.hash;
  }

  /** The first reference stored under `hash`, or 0. `next` gives the others. */
  first(hash: number): number {
    const segment = this.segmentOf(hash);
    return this.probe(segment, hash, segment.homeOf(hash));
  }

  next(hash: number): number {
    const segment = this.segmentOf(hash);
    return this.probe(segment, hash, (this.probed + 1) & segment.mask);
  }

  /** Reads the slot where a probe for `hash` starts. See Prefetcher. */
  prefetch(hash: number): number {
    const segment = this.segmentOf(hash);
    return segment.slots[segment.homeOf(hash) * 2];
  }

  insert(hash: number, reference: number): void {
    let segment = this.segmentOf(hash);
    while (segment.count >= segment.capacity * GROW_AT_LOAD) {
      if (segment.bits < LARGEST_BITS) this.resizeRoot(segment.bits + 1);
      else this.split(segment, hash);
      segment = this.segmentOf(hash);
    }
    segment.insert(hash, reference);
    this.size++;
  }

  replace(hash: number, reference: number, replacement: number): void {
    const segment = this.segmentOf(hash);
    segment.slots[segment.slotOf(hash, reference) * 2 + 1] = replacement;
  }

  remove(hash: number, reference: number): void {
    const segment = this.segmentOf(hash);
    segment.removeAt(segment.slotOf(hash, reference));
    this.size--;
    if (segment.count < segment.capacity * SHRINK_AT_LOAD) this.shrink(hash);
  }

  /** A uniformly chosen reference, or 0. Segments are of one size and rarely sparse, so a few tries find one. */
  pick(): number {
    while (this.size > 0) {
      const { slots, mask } = this.segments[this.random.below(this.segments.length)];
      const reference = slots[(this.random.int32() & mask) * 2 + 1];
      if (reference !== 0) return reference;
    }
    return 0;
  }

  /**
   * Adds about `count` references to `into`, and returns the next cursor, or 0 at the end. A cursor is a hash value:
   * all below it are done. That holds however the index grows or shrinks, so a scan meets every lasting key once.
   */
  scan(cursor: number, count: number, into: number[]): number {
    const wanted = into.length + count;
    let low = cursor % HASH_SPACE;
    while (low < HASH_SPACE && into.length < wanted) {
      const segment = this.segmentOf(low | 0);
      const home = segment.homeOf(low | 0);
      const stride = Math.ceil(((wanted - into.length) * segment.capacity) / segment.count);
      const endSlot = Math.min(segment.capacity, home + stride);
      const hashesPerSlot = 2 ** (32 - segment.depth - segment.bits);
      const high = (Math.floor(low / hashesPerSlot) + endSlot - home) * hashesPerSlot;
      segment.collect(low, high, endSlot, into);
      low = high;
    }
    return low % HASH_SPACE;
  }

  private segmentOf(hash: number): IndexSegment {
    // Two shifts, because one of 32 bits would shift by nothing.
    return this.directory[(hash >>> 1) >>> (31 - this.depth)];
  }

  private probe({ slots, mask }: IndexSegment, hash: number, from: number): number {
    for (let slot = from; ; slot = (slot + 1) & mask) {
      const reference = slots[slot * 2 + 1];
      if (reference === 0 || slots[slot * 2] === hash) {
        this.probed = slot;
        return reference;
      }
    }
  }

  private resizeRoot(bits: number): void {
    const root = new IndexSegment(0, bits);
    root.insertAll(this.directory[0].slots);
    this.depth = 0;
    this.directory = [root];
    this.segments = [root];
    this.scratch = undefined;
  }

  private split(segment: IndexSegment, hash: number): void {
    if (segment.depth === MAX_DEPTH) throw new RangeError('the index is full');
    if (segment.depth === this.depth) {
      // Not `flatMap`, whose result is another kind of array to V8, and would slow every lookup down.
      const doubled: IndexSegment[] = [];
      for (const each of this.directory) doubled.push(each, each);
      this.directory = doubled;
      this.depth++;
    }
    this.scratch ??= new Int32Array(segment.slots.length);
    this.register(segment.split(this.scratch), hash | (1 << (32 - segment.depth)));
  }

  private shrink(hash: number): void {
    const segment = this.segmentOf(hash);
    if (segment.depth === 0) {
      if (segment.bits > SMALLEST_BITS) this.resizeRoot(segment.bits - 1);
      return;
    }
    const sibling = this.segmentOf(hash ^ (1 << (32 - segment.depth)));
    if (sibling.depth !== segment.depth || sibling.count + segment.count > segment.capacity * SHRINK_AT_LOAD * 2)
      return;
    const merged = new IndexSegment(segment.depth - 1, LARGEST_BITS);
    for (const half of [segment, sibling]) {
      merged.insertAll(half.slots);
      this.segments.splice(this.segments.indexOf(half), 1);
    }
    this.register(merged, hash);
    if (merged.count < merged.capacity * SHRINK_AT_LOAD) this.shrink(hash);
  }

  /** Makes `segment` the one for every hash that starts like `hash`. */
  private register(segment: IndexSegment, hash: number): void {
    const span = 1 << (this.depth - segment.depth);
    const first = ((hash >>> 1) >>> (31 - this.depth)) & -span;
    this.directory.fill(segment, first, first + span);
    this.segments.push(segment);
  }
}
