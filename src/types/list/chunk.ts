import { assertLayout } from '../../base/assert.ts';
import { type BufferPool, NO_MEMORY } from '../../bytes/buffer-pool.ts';
import type { Slice } from '../../bytes/slice.ts';

/** This bounds how much a change in the middle has to move. Only a chunk with a single item may be larger. */
export const CHUNK_BYTES = 8192;
const SMALLEST_CAPACITY = 64;
/** A length byte of this value says that the length stands in four more bytes, between this byte and the item. */
const LONG = 255;

assertLayout(LONG <= 0xff, 'a short length and the mark of a long one fit in a byte');

const lengthBytes = (length: number): number => (length < LONG ? 1 : 5);
const footprint = (length: number): number => length + 2 * lengthBytes(length);

/**
 * A run of a list's items in one buffer, with free room on both sides. An item has its length before and after it, so
 * the run can be walked either way. A position is an offset from `start` up to `end`, and holds until the next change.
 */
export class ListChunk {
  previous: ListChunk | undefined = undefined;
  next: ListChunk | undefined = undefined;
  size = 0;
  start = 0;
  end = 0;
  private memory = NO_MEMORY;

  /** Its first buffer will be at least `expectedBytes` long. */
  constructor(
    private readonly buffers: BufferPool,
    private readonly expectedBytes = 0,
  ) {}

  get capacity(): number {
    return this.memory.end;
  }

  accepts(item: Slice): boolean {
    return this.size === 0 || this.end - this.start + footprint(item.length) <= CHUNK_BYTES;
  }

  after(position: number): number {
    return position + footprint(this.lengthAt(position));
  }

  before(position: number): number {
    const { view } = this.memory;
    const length = view.getUint8(position - 1);
    return position - footprint(length < LONG ? length : view.getInt32(position - 5, true));
  }

  positionOf(index: number): number {
    let position = index * 2 < this.size ? this.start : this.end;
    if (position === this.start) for (let i = 0; i < index; i++) position = this.after(position);
    else for (let i = this.size; i > index; i--) position = this.before(position);
    return position;
  }

  read(position: number, into: Slice): Slice {
    const length = this.lengthAt(position);
    const start = position + lengthBytes(length);
    return into.point(this.memory.bytes, this.memory.view, start, start + length);
  }

  holds(position: number, item: Slice): boolean {
    const { length } = item;
    return this.lengthAt(position) === length && item.standsAt(this.memory.view, position + lengthBytes(length));
  }

  insert(position: number, item: Slice): void {
    const { length } = item;
    const size = footprint(length);
    const at = this.openGap(position, size);
    const { bytes, view } = this.memory;
    view.setUint8(at, Math.min(length, LONG));
    view.setUint8(at + size - 1, Math.min(length, LONG));
    if (length >= LONG) {
      view.setInt32(at + 1, length, true);
      view.setInt32(at + size - 5, length, true);
    }
    item.copyTo(bytes, view, at + lengthBytes(length));
    this.size++;
  }

  /** Returns where the items on either side now meet. The bytes of a first or last item stay readable. */
  remove(position: number): number {
    const after = this.after(position);
    this.size--;
    if (position === this.start) {
      this.start = after;
      return after;
    }
    if (after < this.end) this.memory.bytes.copyWithin(position, after, this.end);
    this.end -= after - position;
    return position;
  }

  /** Moves the items from `position` on to a new chunk. */
  split(position: number): ListChunk {
    let size = 0;
    for (let at = position; at < this.end; at = this.after(at)) size++;
    const rest = new ListChunk(this.buffers);
    rest.load(this.memory.range(position, this.end), size);
    this.size -= size;
    this.end = position;
    return rest;
  }

  /** Gives up its free room if that is most of it. */
  tighten(): void {
    if ((this.end - this.start + SMALLEST_CAPACITY) * 2 < this.capacity) this.load(this.content(), this.size);
  }

  /** All items, borrowed, in the form that `load` takes. */
  content(): Slice {
    return this.memory.range(this.start, this.end);
  }

  load(content: Slice, size: number): void {
    this.memory = this.buffers.exchange(this.memory, content.length + SMALLEST_CAPACITY / 2, content);
    this.size = size;
    this.start = 0;
    this.end = content.length;
  }

  /** It must not be used again. */
  release(): void {
    this.buffers.retire(this.memory);
    this.memory = NO_MEMORY;
  }

  private lengthAt(position: number): number {
    const { view } = this.memory;
    const length = view.getUint8(position);
    return length < LONG ? length : view.getInt32(position + 1, true);
  }

  /** Returns where the gap starts. */
  private openGap(position: number, gap: number): number {
    if (position === this.start && gap <= position) {
      this.start -= gap;
      return this.start;
    }
    const offset = position - this.start;
    const atFront = offset === 0 && (this.size > 0 || this.next !== undefined);
    if (atFront || this.end + gap > this.capacity) this.makeRoom(gap, atFront);
    if (atFront) return this.openGap(this.start, gap);
    const at = this.start + offset;
    if (at < this.end) this.memory.bytes.copyWithin(at + gap, at, this.end);
    this.end += gap;
    return at;
  }

  /** Puts all free room on one side, in a larger buffer unless a good part of this one would stay free. */
  private makeRoom(gap: number, atFront: boolean): void {
    const used = this.end - this.start;
    const needed = used + gap;
    const old = this.memory;
    if (Math.max(needed, Math.min(CHUNK_BYTES, needed * 1.25)) > this.capacity) {
      const roomy = Math.max(SMALLEST_CAPACITY, this.expectedBytes, needed * 2);
      this.memory = this.buffers.take(Math.max(needed, Math.min(CHUNK_BYTES, roomy)));
      this.buffers.retire(old);
    }
    const start = atFront ? this.capacity - used : 0;
    if (this.memory === old) old.bytes.copyWithin(start, this.start, this.end);
    else if (used > 0) this.memory.write(old.range(this.start, this.end), start);
    this.start = start;
    this.end = start + used;
  }
}
