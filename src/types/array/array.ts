import { assertLayout } from '../../base/assert.ts';
import { toUInt64, type UInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { RdbVersion } from '../../rdb/versions.ts';
import { Collection, type CollectionContext } from '../../store/collection.ts';
import { MAX_INLINE_BYTES } from '../../store/records.ts';
import { COLLECTION_OBJECTS } from '../shared/object-sizes.ts';
import { CHUNK_BYTES } from './chunk.ts';
import { MAX_INDEX, plus, remainder } from './indexes.ts';
import { SliceLayout } from './layout.ts';
import type { ARRAY_EVENTS } from './names.ts';
import type { ArrayParameter } from './parameters.ts';
import { SparseMap, type Visitor } from './sparse-map.ts';

// Packed, an array is these fields, the one chunk of its elements, and the one chunk of its layout.
const CURSOR = 0;
const SLICE_SIZE = 8;
const BLOCKS = 12;
const BLOCK_CAPACITY = 16;
const CHUNKS = 20;

assertLayout(
  CHUNKS + 3 * CHUNK_BYTES <= MAX_INLINE_BYTES,
  'an array of two chunks fits in a record, with room to spare',
);

type ArrayEvent = (typeof ARRAY_EVENTS)[number];

/**
 * Byte strings by index, with gaps that cost nothing. Its `size` counts the elements. A value that goes in must not be
 * borrowed from the same array, and one that comes out is borrowed until the next change.
 */
export class ArrayValue extends Collection<ArrayEvent> {
  static readonly typeName = 'array';
  /** Where ARINSERT writes next. It is one beyond `MAX_INDEX` when the indexes are used up. */
  cursor: UInt64 = 0;
  layout: SliceLayout;
  private elements: SparseMap;

  constructor(private readonly context: CollectionContext<ArrayParameter>) {
    super();
    this.elements = new SparseMap(context.buffers);
    this.layout = new SliceLayout(this.elements, context.buffers, context.limits);
  }

  get size(): number {
    return this.elements.size;
  }

  /** One more than the highest index in use. */
  get length(): UInt64 {
    return plus(this.elements.lastIndex ?? -1, 1);
  }

  /** The index before the cursor, or the highest in use if the cursor stands at 0. */
  get newestIndex(): UInt64 {
    return plus(this.cursor === 0 ? this.length : this.cursor, -1);
  }

  get bytes(): number {
    return this.elements.bytes + this.layout.records.bytes;
  }

  get overhead(): number {
    return COLLECTION_OBJECTS + this.elements.overhead + this.layout.records.overhead;
  }

  get encoding(): string {
    return 'sliced-array';
  }

  override get rdbVersionNeeded(): number {
    return RdbVersion.arrays;
  }

  get(index: UInt64, into?: Slice): Slice | undefined {
    return this.elements.get(index, into);
  }

  /** Returns whether the index was empty. */
  set(index: UInt64, value: Slice): boolean {
    const isNew = this.elements.set(index, value);
    if (isNew) this.layout.added(index);
    return isNew;
  }

  /** Writes the values at `first` and the indexes after it, which must not pass `MAX_INDEX`. */
  setRun(first: UInt64, values: readonly Slice[]): void {
    if (values.length > 1) this.layout.expectRun(first, plus(first, values.length - 1));
    for (const [offset, value] of values.entries()) this.set(plus(first, offset), value);
  }

  /** Both ends are included, here and below. Returns how many elements went. */
  deleteBetween(low: UInt64, high: UInt64): number {
    const deleted = this.elements.deleteBetween(low, high);
    // Redis reconsiders the form of each slice that a range touches, even if nothing went.
    this.layout.removedBetween(low, high);
    return deleted;
  }

  /** Returns whether there was an element. */
  deleteAt(index: UInt64): boolean {
    return this.elements.countBetween(index, index) > 0 && this.deleteBetween(index, index) > 0;
  }

  /** It stops counting at `most`. */
  countBetween(low: UInt64, high: UInt64, most = Infinity): number {
    return this.elements.countBetween(low, high, most);
  }

  /** Visits the elements from one index to the other, downward if `from` is the greater. */
  walk(from: UInt64, to: UInt64, visit: Visitor): void {
    this.elements.walk(from, to, visit);
  }

  forEach(visit: Visitor): void {
    this.walk(0, MAX_INDEX, visit);
  }

  /**
   * Makes it a ring of `size` places. If it is longer than that, or is shorter and has wrapped around, its newest
   * elements back to the first gap move to the front, oldest first, and the others go.
   */
  fitRing(size: UInt64): void {
    const { length, cursor } = this;
    const hasWrapped = cursor !== 0 && cursor < length;
    if (size === length || (size > length && !hasWrapped)) return;
    const newest = remainder(this.newestIndex, length);
    const indexAtAge = (age: number): UInt64 => plus(age <= newest ? newest : plus(newest, length), -age);
    let kept = 0;
    while (kept < size && kept < length && this.get(indexAtAge(kept))) kept++;
    const ring = new ArrayValue(this.context);
    for (let index = 0; index < kept; index++) ring.set(index, this.get(indexAtAge(kept - 1 - index)) as Slice);
    this.release();
    this.elements = ring.elements;
    this.layout = ring.layout;
    this.cursor = kept;
  }

  clone(): ArrayValue {
    const copy = new ArrayValue(this.context);
    copy.cursor = this.cursor;
    copy.elements.copyFrom(this.elements);
    copy.layout.copyFrom(this.layout);
    return copy;
  }

  pack(): Slice | undefined {
    const { layout } = this;
    const [elements, records] = [this.elements.onlyChunk, layout.records.onlyChunk];
    if (!elements || !records) return undefined;
    const packed = this.context.buffers.scratch(CHUNKS + elements.packedBytes + records.packedBytes);
    packed.view.setBigUint64(CURSOR, BigInt(this.cursor), true);
    packed.view.setUint32(SLICE_SIZE, layout.sliceSize, true);
    packed.view.setUint32(BLOCKS, layout.blocks, true);
    packed.view.setUint32(BLOCK_CAPACITY, layout.blockCapacity, true);
    elements.pack(packed.range(CHUNKS));
    records.pack(packed.range(CHUNKS + elements.packedBytes));
    return packed;
  }

  unpack(packed: Slice): void {
    const { layout } = this;
    const { view, start } = packed;
    this.cursor = toUInt64(view.getBigUint64(start + CURSOR, true));
    layout.sliceSize = view.getUint32(start + SLICE_SIZE, true);
    layout.blocks = view.getUint32(start + BLOCKS, true);
    layout.blockCapacity = view.getUint32(start + BLOCK_CAPACITY, true);
    layout.records.unpack(this.elements.unpack(packed.range(CHUNKS)));
  }

  release(): void {
    this.elements.release();
    this.layout.records.release();
  }
}
