import { type Int64, toInt64 } from '../../base/int64.ts';
import { type BufferPool, NO_MEMORY } from '../../bytes/buffer-pool.ts';
import type { Slice } from '../../bytes/slice.ts';

/** A 64-bit integer whose high 32 bits are below this is exact in a double. */
const SAFE_HIGH_WORD = 2 ** 21 - 1;

function widthOf(value: Int64): number {
  if (value >= -0x8000 && value < 0x8000) return 2;
  return value >= -0x80000000 && value < 0x80000000 ? 4 : 8;
}

function read(view: DataView, index: number, width: number): Int64 {
  if (width === 2) return view.getInt16(index * 2, true);
  if (width === 4) return view.getInt32(index * 4, true);
  const high = view.getInt32(index * 8 + 4, true);
  if (Math.abs(high) < SAFE_HIGH_WORD) return high * 2 ** 32 + view.getUint32(index * 8, true);
  return toInt64(view.getBigInt64(index * 8, true)) as Int64;
}

function write(view: DataView, index: number, width: number, value: Int64): void {
  if (width === 2) view.setInt16(index * 2, value as number, true);
  else if (width === 4) view.setInt32(index * 4, value as number, true);
  else view.setBigInt64(index * 8, BigInt(value), true);
}

/** Distinct integers in ascending order, each as wide as the widest needs: the `intset` encoding. */
export class SortedIntegers {
  size = 0;
  /** The bytes of each integer: 2, 4 or 8. */
  width = 2;
  private memory = NO_MEMORY;

  constructor(private readonly buffers: BufferPool) {}

  get bytes(): number {
    return this.memory.length;
  }

  at(index: number): Int64 {
    return read(this.memory.view, index, this.width);
  }

  /** The value's index. If it is absent, the complement (`~`) of the index where it belongs, which is negative. */
  search(value: Int64): number {
    let low = 0;
    let high = this.size;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const found = this.at(middle);
      if (found === value) return middle;
      if (found < value) low = middle + 1;
      else high = middle;
    }
    return ~low;
  }

  /** Returns whether the value is new. */
  add(value: Int64): boolean {
    const index = ~this.search(value);
    if (index < 0) return false;
    const width = Math.max(this.width, widthOf(value));
    if (width > this.width || (this.size + 1) * width > this.memory.length) this.reallocate(width);
    if (index < this.size) this.memory.bytes.copyWithin((index + 1) * width, index * width, this.size * width);
    write(this.memory.view, index, width, value);
    this.size++;
    return true;
  }

  removeAt(index: number): void {
    const { width } = this;
    this.memory.bytes.copyWithin(index * width, (index + 1) * width, this.size-- * width);
  }

  /** All integers, borrowed, in the form that `load` takes. */
  content(): Slice {
    return this.memory.range(0, this.size * this.width);
  }

  load(content: Slice, width: number): void {
    this.memory = this.buffers.exchange(this.memory, content.length + width, content);
    this.width = width;
    this.size = content.length / width;
  }

  /** Gives its buffer back to the pool. It must not be used again. */
  release(): void {
    this.buffers.retire(this.memory);
    this.memory = NO_MEMORY;
  }

  private reallocate(width: number): void {
    const roomier = this.buffers.take(Math.ceil((this.size + 1) * 1.4) * width);
    if (width === this.width) roomier.write(this.content());
    else for (let index = 0; index < this.size; index++) write(roomier.view, index, width, this.at(index));
    this.buffers.retire(this.memory);
    this.memory = roomier;
    this.width = width;
  }
}
