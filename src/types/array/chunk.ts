import { assertLayout } from '../../base/assert.ts';
import type { UInt64 } from '../../base/int64.ts';
import { type BufferPool, NO_MEMORY } from '../../bytes/buffer-pool.ts';
import type { Slice } from '../../bytes/slice.ts';

/** This bounds how much a change in the middle has to move. Only a chunk with a single value may be larger. */
export const CHUNK_BYTES = 4096;

// A slot is an index, as its low and high 32 bits, and the offset at which its value starts.
const LOW = 0;
const HIGH = 4;
const START = 8;
const SLOT_BYTES = 10;
/** An index whose high half is below this is exact as a `number`. */
const SAFE_HIGH = 2 ** 21;
/** Packed, a chunk is its number of slots and the length of its values, then the values and the slots. */
const PACKED_HEADER = 4;

assertLayout(CHUNK_BYTES < 2 ** 16, 'the offset of a value fits in 16 bits');

/**
 * Values with their indexes, in order, in one buffer. The values lie end to end from its front, and their slots grow
 * down from its back, so the free room is in the middle and appending moves nothing.
 */
export class ArrayChunk {
  size = 0;
  private valueBytes = 0;
  private memory = NO_MEMORY;

  constructor(private readonly buffers: BufferPool) {}

  get capacity(): number {
    return this.memory.end;
  }

  get usedBytes(): number {
    return this.valueBytes + this.size * SLOT_BYTES;
  }

  get packedBytes(): number {
    return PACKED_HEADER + this.usedBytes;
  }

  accepts(value: Slice): boolean {
    return this.usedBytes + SLOT_BYTES + value.length <= CHUNK_BYTES;
  }

  indexAt(slot: number): UInt64 {
    const { view } = this.memory;
    const at = this.placeOf(slot);
    const high = view.getUint32(at + HIGH, true);
    return high < SAFE_HIGH ? high * 2 ** 32 + view.getUint32(at + LOW, true) : view.getBigUint64(at, true);
  }

  valueAt(slot: number, into: Slice): Slice {
    return into.point(this.memory.bytes, this.memory.view, this.startOf(slot), this.startOf(slot + 1));
  }

  /** The first slot whose index is not below `index`, which is `size` if there is none. */
  slotFrom(index: UInt64): number {
    let low = 0;
    let high = this.size;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.indexAt(middle) < index) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The first slot whose index is above `index`. */
  slotAfter(index: UInt64): number {
    const slot = this.slotFrom(index);
    return this.holds(slot, index) ? slot + 1 : slot;
  }

  holds(slot: number, index: UInt64): boolean {
    return slot < this.size && this.indexAt(slot) === index;
  }

  insert(slot: number, index: UInt64, value: Slice): void {
    const needed = this.usedBytes + SLOT_BYTES + value.length;
    if (needed > this.capacity) this.moveTo(Math.max(needed, Math.min(CHUNK_BYTES, Math.ceil(needed * 1.5))));
    const start = this.startOf(slot);
    this.shift(slot, 1, value.length);
    const { bytes, view } = this.memory;
    const at = this.placeOf(slot);
    if (typeof index === 'bigint') view.setBigUint64(at, index, true);
    else {
      view.setUint32(at + LOW, index >>> 0, true);
      view.setUint32(at + HIGH, Math.floor(index / 2 ** 32), true);
    }
    view.setUint16(at + START, start, true);
    value.copyTo(bytes, view, start);
  }

  /** Removes the slots from `from` up to `to`, and gives up its free room if that is then most of it. */
  remove(from: number, to: number): void {
    this.shift(to, from - to, this.startOf(from) - this.startOf(to));
    if (this.size > 0 && this.usedBytes * 3 + 64 < this.capacity) this.moveTo(this.usedBytes);
  }

  /** Appends the slots of `source` from `from` on. Their indexes must all be above its own. */
  appendFrom(source: ArrayChunk, from = 0): void {
    const needed = this.usedBytes + source.usedBytes - source.startOf(from) - from * SLOT_BYTES;
    if (needed > this.capacity) this.moveTo(needed);
    const value = source.memory.range();
    for (let slot = from; slot < source.size; slot++) {
      this.insert(this.size, source.indexAt(slot), source.valueAt(slot, value));
    }
  }

  /** Writes `packedBytes` bytes. */
  pack(target: Slice): void {
    target.view.setUint16(target.start, this.size, true);
    target.view.setUint16(target.start + 2, this.valueBytes, true);
    target.write(this.values(), PACKED_HEADER);
    target.write(this.slots(), PACKED_HEADER + this.valueBytes);
  }

  /** Fills an empty chunk from the start of `packed`. */
  unpack(packed: Slice): void {
    this.size = packed.view.getUint16(packed.start, true);
    this.valueBytes = packed.view.getUint16(packed.start + 2, true);
    const slotsStart = PACKED_HEADER + this.valueBytes;
    this.load(this.usedBytes, packed.range(PACKED_HEADER, slotsStart), packed.range(slotsStart, this.packedBytes));
  }

  /** It must not be used again. */
  release(): void {
    this.buffers.retire(this.memory);
    this.memory = NO_MEMORY;
  }

  private placeOf(slot: number): number {
    return this.capacity - (slot + 1) * SLOT_BYTES;
  }

  private startOf(slot: number): number {
    return slot < this.size ? this.memory.view.getUint16(this.placeOf(slot) + START, true) : this.valueBytes;
  }

  /** Moves the slots from `first` on by `slots` places, and their values by `distance` bytes. Both may be negative. */
  private shift(first: number, slots: number, distance: number): void {
    const { bytes, view } = this.memory;
    if (first < this.size) {
      const start = this.startOf(first);
      const [lowest, end] = [this.placeOf(this.size - 1), this.placeOf(first - 1)];
      for (let at = lowest + START; at < end; at += SLOT_BYTES) {
        view.setUint16(at, view.getUint16(at, true) + distance, true);
      }
      bytes.copyWithin(start + distance, start, this.valueBytes);
      bytes.copyWithin(lowest - slots * SLOT_BYTES, lowest, end);
    }
    this.size += slots;
    this.valueBytes += distance;
  }

  private values(): Slice {
    return this.memory.range(0, this.valueBytes);
  }

  private slots(): Slice {
    return this.memory.range(this.placeOf(this.size - 1), this.capacity);
  }

  private moveTo(capacity: number): void {
    this.load(capacity, this.values(), this.slots());
  }

  private load(capacity: number, values: Slice, slots: Slice): void {
    this.memory = this.buffers.exchange(this.memory, capacity, values);
    this.memory.write(slots, this.capacity - slots.length);
  }
}
