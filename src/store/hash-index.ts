import { assertLayout } from '../base/assert.ts';
import type { Random } from '../base/random.ts';
import type { Slice } from '../bytes/slice.ts';
import { HASH_SPACE, IndexSegment } from './index-segment.ts';
import { sipHash } from './sip-hash.ts';
import { PAGE_BYTES } from './size-classes.ts';

// This is the hash table behind the keyspace and every large collection. An ordinary table doubles when it fills, which
// stops the server while millions of entries move. Redis avoids that pause by keeping two tables and moving a little at
// each command, at the price of looking in both.
//
// Here the range of all hashes is divided among segments, each a small linear-probing table, and a directory picks the
// segment by a hash's first bits. A small index is one segment that doubles. From full size on, a full segment and its
// neighbour become three. So growth never moves more than 27,000 pairs at once, and a large index stays over half full,
// where halving each segment would leave it at 40%. Sparse neighbours merge again.
//
// Segments, and the cells within them, follow the order of hashes. A SCAN cursor is therefore just a hash value, which
// means the same however the index is divided by then.

export const SEED_BYTES = 8;
/** A cell holds a hash and a reference. */
const PAIR_BYTES = 8;
const SMALLEST_CAPACITY = 8;
/** A full-size segment is as large as a page of the arena, so the system's allocator can reuse either for the other. */
const FULL_CAPACITY = 2 ** 14;
/** A segment's range ends where a cell of the directory does. With this many cells, shares come out nearly even. */
const LEAST_CELLS = 8;
const MAX_DEPTH = 24;
const GROW_AT_LOAD = 0.8;
const SHRINK_AT_LOAD = 0.125;
const MERGE_UP_TO_LOAD = 0.375;
/** From this many segments on, the index keeps the memory of two for its next growth. */
const SPARES_FROM = 8;

const isPowerOfTwo = (count: number): boolean => Number.isInteger(Math.log2(count));

assertLayout([SMALLEST_CAPACITY, FULL_CAPACITY].every(isPowerOfTwo), 'a probe wraps around its segment with a mask');
assertLayout(
  Math.ceil(SMALLEST_CAPACITY * GROW_AT_LOAD) < SMALLEST_CAPACITY,
  'every segment keeps an empty cell, at which a probe ends',
);
assertLayout(
  Math.max(2 * SHRINK_AT_LOAD, MERGE_UP_TO_LOAD) < GROW_AT_LOAD,
  'a segment that has just shrunk need not grow',
);
assertLayout(
  Math.abs(FULL_CAPACITY * PAIR_BYTES - PAGE_BYTES) < 4096,
  'a full segment is as large as a page of the arena',
);
assertLayout(MAX_DEPTH <= 31, '`segmentOf` can shift a hash down to a place in the directory');

const rootOf = (capacity: number): IndexSegment => new IndexSegment(new Int32Array(capacity * 2), 0, HASH_SPACE);

/** Maps hashes to positive 32-bit references. It holds no keys, so the owner compares the key behind each reference. */
export class HashIndex {
  size = 0;
  // Each index has its own seed: filling one in the order of another's hashes would crowd its cells.
  private readonly seed = new Int32Array(SEED_BYTES / 4);
  private depth = 0;
  private directory = [rootOf(SMALLEST_CAPACITY)];
  private segments = [...this.directory];
  private spares: Int32Array[] | undefined = undefined;
  /** Where the current probe stands. */
  private probed = 0;

  constructor(private readonly random: Random) {
    this.seed.set([random.int32(), random.int32()]);
  }

  get bytes(): number {
    return this.segments.length * this.segments[0].capacity * PAIR_BYTES;
  }

  /** Writes the `SEED_BYTES` that decide its hashes, and so the order of a scan. */
  saveSeed({ view, start }: Slice): void {
    view.setInt32(start, this.seed[0]);
    view.setInt32(start + 4, this.seed[1]);
  }

  /** Takes the seed of an earlier index, whose cursors then hold for this one. It must not have been used yet. */
  restoreSeed({ view, start }: Slice): void {
    this.seed[0] = view.getInt32(start);
    this.seed[1] = view.getInt32(start + 4);
  }

  hash(key: Slice): number {
    return key.hashSeed === this.seed ? key.hash : sipHash(key, this.seed[0], this.seed[1]);
  }

  /** Like `hash`, and keeps the result in the slice for the next call. The slice's bytes must not change after. */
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

  /** Reads the cell where a probe for `hash` starts. See Prefetcher. */
  prefetch(hash: number): number {
    const segment = this.segmentOf(hash);
    return segment.cells[segment.homeOf(hash) * 2];
  }

  /** Grows if it must, so that the next `insert` of this hash cannot fail. Returns by how many bytes. */
  makeRoom(hash: number): number {
    const segment = this.segmentOf(hash);
    if (segment.count < segment.capacity * GROW_AT_LOAD) return 0;
    const before = this.bytes;
    if (segment.capacity < FULL_CAPACITY) this.resizeRoot(segment.capacity * 2);
    else this.split(segment);
    return this.bytes - before + this.makeRoom(hash);
  }

  /** Call `makeRoom` first. */
  insert(hash: number, reference: number): void {
    this.segmentOf(hash).insert(hash, reference);
    this.size++;
  }

  replace(hash: number, reference: number, replacement: number): void {
    const segment = this.segmentOf(hash);
    segment.cells[segment.cellOf(hash, reference) * 2 + 1] = replacement;
  }

  remove(hash: number, reference: number): void {
    const segment = this.segmentOf(hash);
    segment.removeAt(segment.cellOf(hash, reference));
    this.size--;
    if (segment.count < segment.capacity * SHRINK_AT_LOAD) this.shrink(segment);
  }

  /** A uniformly chosen reference, or 0. Segments are of one size and rarely sparse, so a few tries find one. */
  pick(): number {
    while (this.size > 0) {
      const { cells, mask } = this.segments[this.random.below(this.segments.length)];
      const reference = cells[(this.random.int32() & mask) * 2 + 1];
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
      const high = Math.min(segment.high, low + Math.ceil(((wanted - into.length) * segment.span) / segment.count));
      segment.collect(low, high, into);
      low = high;
    }
    return low % HASH_SPACE;
  }

  private segmentOf(hash: number): IndexSegment {
    // Two shifts, because one of 32 bits would shift by nothing.
    return this.directory[(hash >>> 1) >>> (31 - this.depth)];
  }

  private probe({ cells, mask }: IndexSegment, hash: number, from: number): number {
    for (let cell = from; ; cell = (cell + 1) & mask) {
      const reference = cells[cell * 2 + 1];
      if (reference === 0 || cells[cell * 2] === hash) {
        this.probed = cell;
        return reference;
      }
    }
  }

  private resizeRoot(capacity: number): void {
    const [old] = this.segments;
    this.directory = [rootOf(capacity)];
    this.segments = [...this.directory];
    this.depth = 0;
    this.spares = undefined;
    this.takeOver(old);
  }

  private neighboursOf({ low, high }: IndexSegment): IndexSegment[] {
    return [low - 1, high].filter((hash) => hash >= 0 && hash < HASH_SPACE).map((hash) => this.segmentOf(hash | 0));
  }

  private split(segment: IndexSegment): void {
    const partner = this.neighboursOf(segment)
      .sort((a, b) => b.span - a.span)
      .find((neighbour) => this.fitsInThree([segment, neighbour]));
    if (partner) this.redivide([segment, partner], 3);
    else this.redivide([segment], 2);
  }

  /**
   * Whether three even shares of the pair's range would each have room. They may not, because removing keys in the
   * order of a scan leaves some ranges far more crowded than others.
   */
  private fitsInThree(pair: readonly IndexSegment[]): boolean {
    const most = FULL_CAPACITY * GROW_AT_LOAD;
    const third = (pair[0].span + pair[1].span) / 3;
    if (pair.some(({ count, span }) => (count / span) * third >= most)) return false;
    const bounds = this.boundsOf(pair, 3);
    const counts = [0, 0, 0];
    for (const { cells } of pair) {
      for (let i = 0; i < cells.length; i += 2) {
        if (cells[i + 1] !== 0) counts[Number(cells[i] >>> 0 >= bounds[1]) + Number(cells[i] >>> 0 >= bounds[2])]++;
      }
    }
    return Math.max(...counts) < most;
  }

  private shrink(segment: IndexSegment): void {
    if (this.segments.length === 1) {
      if (segment.capacity > SMALLEST_CAPACITY) this.resizeRoot(segment.capacity / 2);
      return;
    }
    const { low, high } = segment;
    if (!(low > 0 && this.merge(segment, this.segmentOf((low - 1) | 0))) && high < HASH_SPACE) {
      this.merge(segment, this.segmentOf(high | 0));
    }
  }

  /** Makes one of two, and goes on shrinking, unless that would crowd the range of either. */
  private merge(segment: IndexSegment, neighbour: IndexSegment): boolean {
    const density = Math.max(segment.count / segment.span, neighbour.count / neighbour.span);
    if (density * (segment.span + neighbour.span) > FULL_CAPACITY * MERGE_UP_TO_LOAD) return false;
    const [merged] = this.redivide([segment, neighbour], 1);
    if (merged.count < FULL_CAPACITY * SHRINK_AT_LOAD) this.shrink(merged);
    return true;
  }

  /** Where `count` even shares of the range of adjacent segments start, and where the last ends. */
  private boundsOf(old: readonly IndexSegment[], count: number): number[] {
    const low = Math.min(...old.map((segment) => segment.low));
    const span = old.reduce((sum, segment) => sum + segment.span, 0);
    while (span / this.cellSpan < count * LEAST_CELLS) this.deepen();
    const { cellSpan } = this;
    return Array.from(
      { length: count + 1 },
      (_, share) => low + Math.round((span / cellSpan / count) * share) * cellSpan,
    );
  }

  /** Puts `count` new segments, which must have room, in place of adjacent ones. */
  private redivide(old: readonly IndexSegment[], count: number): IndexSegment[] {
    const bounds = this.boundsOf(old, count);
    const { cellSpan } = this;
    // All memory is obtained first, so that a failure leaves the index whole.
    const fresh = Array.from({ length: count }, (_, share) => {
      const cells = this.spares?.pop()?.fill(0) ?? new Int32Array(FULL_CAPACITY * 2);
      return new IndexSegment(cells, bounds[share], bounds[share + 1]);
    });
    for (const segment of old) this.segments.splice(this.segments.indexOf(segment), 1);
    for (const segment of fresh) {
      this.directory.fill(segment, segment.low / cellSpan, segment.high / cellSpan);
      this.segments.push(segment);
    }
    for (const segment of old) this.takeOver(segment);
    this.spares = this.segments.length >= SPARES_FROM ? old.map(({ cells }) => cells) : undefined;
    return fresh;
  }

  private get cellSpan(): number {
    return HASH_SPACE / this.directory.length;
  }

  private deepen(): void {
    if (this.depth === MAX_DEPTH) throw new RangeError('the index is full');
    // Not `flatMap`, whose result is another kind of array to V8, and would slow every lookup down.
    const doubled: IndexSegment[] = [];
    for (const segment of this.directory) doubled.push(segment, segment);
    this.directory = doubled;
    this.depth++;
  }

  /** Inserts the pairs of a segment that is no longer in the directory. */
  private takeOver({ cells }: IndexSegment): void {
    for (let i = 0; i < cells.length; i += 2) {
      if (cells[i + 1] !== 0) this.segmentOf(cells[i]).insert(cells[i], cells[i + 1]);
    }
  }
}
