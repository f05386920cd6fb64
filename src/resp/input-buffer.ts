import { BufferPool, NO_MEMORY } from '../bytes/buffer-pool.ts';
import { Slice } from '../bytes/slice.ts';

const SMALLEST_BUFFER = 1024;

/**
 * The bytes that a connection has received and not yet served. They stay in the server's shared read buffer while they
 * can, and only a remainder is copied. Memory follows the bytes that arrived, never a length that a request declares.
 */
export class InputBuffer {
  /** A reader consumes bytes by moving its `start`. */
  readonly unread = new Slice();
  /** A buffer of its own, which it has only while `unread` cannot stay in the shared one. */
  private memory = NO_MEMORY;

  constructor(private readonly pool = new BufferPool()) {}

  private get borrowed(): boolean {
    return this.memory === NO_MEMORY;
  }

  /** Adds bytes, and may only borrow them: call `retain` before they are overwritten. */
  receive(chunk: Slice): void {
    const { unread } = this;
    if (unread.length === 0) {
      if (!this.borrowed) this.use(NO_MEMORY);
      unread.point(chunk.bytes, chunk.view, chunk.start, chunk.end);
      return;
    }
    if (this.borrowed || unread.end + chunk.length > unread.bytes.length) this.relocate(unread.length + chunk.length);
    chunk.copyTo(unread.bytes, unread.view, unread.end);
    unread.end += chunk.length;
  }

  /**
   * Copies the unread bytes out of the shared buffer, which the next read overwrites. Returns whether it let go of a
   * buffer that was used up.
   */
  retain(): boolean {
    const usedUp = this.unread.length === 0 && !this.borrowed;
    if (usedUp) this.clear();
    else if (this.unread.length > 0 && this.borrowed) this.relocate(this.unread.length);
    return usedUp;
  }

  clear(): void {
    this.unread.point(NO_MEMORY.bytes, NO_MEMORY.view, 0, 0);
    this.use(NO_MEMORY);
  }

  /** Growing by a factor keeps the time linear when a large request arrives in small pieces. */
  private relocate(needed: number): void {
    const memory = this.pool.take(Math.max(SMALLEST_BUFFER, Math.ceil(needed * 1.5)));
    memory.write(this.unread);
    this.unread.point(memory.bytes, memory.view, 0, this.unread.length);
    this.use(memory);
  }

  private use(memory: Slice): void {
    this.pool.giveBack(this.memory);
    this.memory = memory;
  }
}
