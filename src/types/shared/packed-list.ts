import { assertLayout } from '../../base/assert.ts';
import { type BufferPool, NO_MEMORY } from '../../bytes/buffer-pool.ts';
import type { Slice } from '../../bytes/slice.ts';

/** A length byte of this value says that the length follows in four bytes. */
const LONG = 255;

assertLayout(LONG <= 0xff, 'a short length and the mark of a long one fit in a byte');

const headerBytes = (length: number): number => (length < LONG ? 1 : 5);

/**
 * Byte strings one after another in a single buffer: the compact encoding of a small collection. Everything but
 * appending is O(n). An item is addressed by its position, from 0 up to `end`; a change shifts all positions after it.
 */
export class PackedList {
  size = 0;
  /** The position after the last item. */
  end = 0;
  private memory = NO_MEMORY;

  constructor(private readonly buffers: BufferPool) {}

  get bytes(): number {
    return this.memory.length;
  }

  /** The position of the item after the one at `position`. */
  next(position: number): number {
    const length = this.lengthAt(position);
    return position + headerBytes(length) + length;
  }

  /** Points `into` at an item, until the next change. */
  read(position: number, into: Slice): Slice {
    const length = this.lengthAt(position);
    const start = position + headerBytes(length);
    return into.point(this.memory.bytes, this.memory.view, start, start + length);
  }

  /** The position of the first equal item among every `stride`th one, or -1. */
  find(item: Slice, stride = 1): number {
    const header = headerBytes(item.length);
    for (let position = 0; position < this.end; ) {
      if (this.lengthAt(position) === item.length && item.standsAt(this.memory.view, position + header))
        return position;
      for (let step = 0; step < stride; step++) position = this.next(position);
    }
    return -1;
  }

  /** The item must not be borrowed from this list, here and in `append` and `replace`. */
  insert(position: number, item: Slice): void {
    this.write(position, position, item);
    this.size++;
  }

  append(item: Slice): void {
    this.insert(this.end, item);
  }

  replace(position: number, item: Slice): void {
    this.write(position, this.next(position), item);
  }

  remove(position: number, count = 1): void {
    let end = position;
    for (let i = 0; i < count; i++) end = this.next(end);
    this.shiftTail(end, position);
    this.size -= count;
  }

  /** All items, borrowed, in the form that `load` takes. */
  content(): Slice {
    return this.memory.range(0, this.end);
  }

  /** Replaces the items with a copy of another list's `content`. */
  load(content: Slice): void {
    this.end = 0;
    this.size = 0;
    this.shiftTail(0, content.length);
    this.memory.write(content);
    for (let position = 0; position < this.end; position = this.next(position)) this.size++;
  }

  /** Gives its buffer back to the pool. It must not be used again. */
  release(): void {
    this.buffers.retire(this.memory);
    this.memory = NO_MEMORY;
  }

  private lengthAt(position: number): number {
    const { view } = this.memory;
    const length = view.getUint8(position);
    return length < LONG ? length : view.getInt32(position + 1, true);
  }

  private write(position: number, oldEnd: number, item: Slice): void {
    const start = position + headerBytes(item.length);
    this.shiftTail(oldEnd, start + item.length);
    this.memory.view.setUint8(position, Math.min(item.length, LONG));
    if (item.length >= LONG) this.memory.view.setInt32(position + 1, item.length, true);
    this.memory.write(item, start);
  }

  private shiftTail(from: number, to: number): void {
    const end = this.end + to - from;
    if (end > this.memory.length)
      this.memory = this.buffers.exchange(this.memory, Math.ceil(end * 1.4), this.content());
    if (from !== to && from < this.end) this.memory.bytes.copyWithin(to, from, this.end);
    this.end = end;
  }
}
