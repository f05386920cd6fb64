// Redis cuts an array into slices of equally many indexes. A slice is sparse, a short list of its elements, or dense,
// a window with a place for each index. ARINFO reports on them, and what it says depends on the array's history, as
// OBJECT ENCODING does for other types. Respite stores elements in its own way, and keeps this account beside them.

import { UINT64_MAX, type UInt64 } from '../../base/int64.ts';
import type { BufferPool } from '../../bytes/buffer-pool.ts';
import type { Slice } from '../../bytes/slice.ts';
import { plus, product, quotient, remainder, spanOf } from './indexes.ts';
import type { ArrayLimits } from './parameters.ts';
import { SparseMap } from './sparse-map.ts';

/** Redis finds slices through a flat directory until one has this number, and from then on through blocks of so many. */
const BLOCK_SLICES = 2048;
const FIRST_BLOCKS = 4;
const FIRST_SPARSE_CAPACITY = 4;
const SMALLEST_WINDOW = 8;
/** The `start` of a sparse slice. */
const NO_WINDOW = -1;
const RECORD_BYTES = 12;

export interface SliceRecord {
  count: number;
  /** The elements that it has room for. */
  capacity: number;
  /** Where in the slice its window begins. */
  start: number;
}

export const isDense = ({ start }: SliceRecord): boolean => start !== NO_WINDOW;

const powerOfTwoFrom = (least: number): number => (least <= 1 ? 1 : 2 ** (32 - Math.clz32(least - 1)));

const decode = ({ view, start }: Slice): SliceRecord => ({
  count: view.getInt32(start, true),
  capacity: view.getInt32(start + 4, true),
  start: view.getInt32(start + 8, true),
});

/** The slices in which Redis would hold the elements. Tell it of each change after the change is made. */
export class SliceLayout {
  /** By the number of the slice. */
  readonly records: SparseMap;
  /** The blocks in use, and how many there is room for. Both are 0 while the directory is flat. */
  blocks = 0;
  blockCapacity = 0;

  constructor(
    private readonly elements: SparseMap,
    private readonly buffers: BufferPool,
    private readonly limits: ArrayLimits,
    public sliceSize = limits['array-slice-size'],
  ) {
    this.records = new SparseMap(buffers);
  }

  get directorySize(): number {
    return this.blockCapacity || powerOfTwoFrom(Number(this.records.lastIndex) + 1);
  }

  forEach(visit: (slice: SliceRecord) => void): void {
    this.records.walk(0, UINT64_MAX, (_number, record) => void visit(decode(record)));
  }

  /** Call it before a run of indexes is written: Redis makes a slice dense at once if the run will overfill it. */
  expectRun(low: UInt64, high: UInt64): void {
    for (
      let number = quotient(low, this.sliceSize);
      number <= quotient(high, this.sliceSize);
      number = plus(number, 1)
    ) {
      const slice = this.find(number);
      if (!slice || isDense(slice)) continue;
      const [first, last] = this.rangeOf(number);
      const [from, to] = [low > first ? low : first, high < last ? high : last];
      const newcomers = spanOf(from, to) - this.elements.countBetween(from, to);
      if (slice.count + newcomers <= this.limits['array-sparse-kmax']) continue;
      this.makeDense(slice, number);
      this.save(number, slice);
    }
  }

  added(index: UInt64): void {
    const number = quotient(index, this.sliceSize);
    const offset = Number(remainder(index, this.sliceSize));
    const slice = this.find(number) ?? this.open(number, offset);
    const mostSparse = this.limits['array-sparse-kmax'];
    if (!isDense(slice) && slice.count >= mostSparse) this.makeDense(slice, number, index);
    if (isDense(slice)) this.widen(slice, offset);
    else if (slice.count === slice.capacity) slice.capacity = Math.min(slice.capacity * 2, mostSparse);
    slice.count++;
    this.save(number, slice);
  }

  removedBetween(low: UInt64, high: UInt64): void {
    const last = quotient(high, this.sliceSize);
    let number = this.records.nearest(quotient(low, this.sliceSize), last);
    while (number !== undefined) {
      this.recount(number);
      number = number < last ? this.records.nearest(plus(number, 1), last) : undefined;
    }
  }

  /** Fills an empty layout. */
  copyFrom(source: SliceLayout): void {
    this.records.copyFrom(source.records);
    this.sliceSize = source.sliceSize;
    this.blocks = source.blocks;
    this.blockCapacity = source.blockCapacity;
  }

  private open(number: UInt64, offset: number): SliceRecord {
    if (this.blockCapacity === 0 && number >= BLOCK_SLICES) {
      this.blockCapacity = FIRST_BLOCKS;
      this.blocks = this.records.size > 0 ? 1 : 0;
    }
    if (this.blockCapacity > 0 && this.isBlockEmpty(number) && ++this.blocks > this.blockCapacity) {
      this.blockCapacity *= 2;
    }
    const capacity = Math.min(FIRST_SPARSE_CAPACITY, this.limits['array-sparse-kmax']);
    return capacity > 0 ? { count: 0, capacity, start: NO_WINDOW } : { count: 0, ...this.windowOver(offset, offset) };
  }

  private recount(number: UInt64): void {
    const slice = this.find(number) as SliceRecord;
    const count = this.elements.countBetween(...this.rangeOf(number));
    if (count === 0) {
      this.records.deleteBetween(number, number);
      if (this.blockCapacity > 0 && this.isBlockEmpty(number)) this.blocks--;
      return;
    }
    slice.count = count;
    if (isDense(slice) && this.isWorthMakingSparse(slice)) {
      slice.start = NO_WINDOW;
      slice.capacity = Math.max(count, this.limits['array-sparse-kmin']);
    }
    this.save(number, slice);
  }

  private isWorthMakingSparse({ count, capacity }: SliceRecord): boolean {
    const { 'array-sparse-kmin': fewest, 'array-sparse-kmax': most } = this.limits;
    return most > 0 && count <= fewest && capacity > SMALLEST_WINDOW && capacity >= 4 * fewest;
  }

  /** The first window is cut for the elements that the slice had before `added` came. */
  private makeDense(slice: SliceRecord, number: UInt64, added?: UInt64): void {
    const offsets: number[] = [];
    this.elements.walk(...this.rangeOf(number), (index) => {
      if (index !== added) offsets.push(Number(remainder(index, this.sliceSize)));
    });
    Object.assign(slice, this.windowOver(offsets[0], offsets[offsets.length - 1]));
  }

  private widen(slice: SliceRecord, offset: number): void {
    const end = slice.start + slice.capacity;
    if (offset >= end) Object.assign(slice, this.windowOver(slice.start, offset));
    else if (offset < slice.start) {
      slice.capacity = powerOfTwoFrom(end - offset);
      slice.start = Math.max(0, end - slice.capacity);
    }
  }

  private windowOver(low: number, high: number): Omit<SliceRecord, 'count'> {
    const capacity = Math.max(SMALLEST_WINDOW, powerOfTwoFrom(high - low + 1));
    return { capacity, start: Math.min(low, this.sliceSize - capacity) };
  }

  private isBlockEmpty(number: UInt64): boolean {
    const first = plus(number, -remainder(number, BLOCK_SLICES));
    return this.records.countBetween(first, plus(first, BLOCK_SLICES - 1)) === 0;
  }

  private rangeOf(number: UInt64): [first: UInt64, last: UInt64] {
    const first = product(number, this.sliceSize);
    return [first, plus(first, this.sliceSize - 1)];
  }

  private find(number: UInt64): SliceRecord | undefined {
    const record = this.records.get(number);
    return record && decode(record);
  }

  private save(number: UInt64, { count, capacity, start }: SliceRecord): void {
    const record = this.buffers.scratch(RECORD_BYTES);
    record.view.setInt32(0, count, true);
    record.view.setInt32(4, capacity, true);
    record.view.setInt32(8, start, true);
    this.records.set(number, record);
  }
}
