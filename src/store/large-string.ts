import type { BufferPool } from '../bytes/buffer-pool.ts';
import type { Slice } from '../bytes/slice.ts';
import { ValueObject } from './collection.ts';

/** What its objects, and its place in the table of objects, take on the heap. */
const OBJECT_BYTES = 1024;

/** A string with a buffer of its own. */
export class LargeString extends ValueObject {
  content: Slice;
  private memory: Slice;

  /** Its bytes are undefined at first. */
  constructor(
    private readonly buffers: BufferPool,
    length: number,
  ) {
    super();
    this.memory = buffers.take(length);
    this.content = this.memory.range(0, length);
  }

  /** The memory that it takes beyond its length. */
  get overhead(): number {
    return OBJECT_BYTES + this.memory.length - this.content.length;
  }

  /** Makes it longer and keeps the content. It takes room to spare, so that repeated appends take linear time. */
  grow(length: number): void {
    if (length > this.memory.length) {
      this.memory = this.buffers.exchange(this.memory, Math.ceil(length * 1.25), this.content);
    }
    this.content = this.memory.range(0, length);
  }

  release(): void {
    this.buffers.retire(this.memory);
  }
}
