import type { Int64 } from '../base/int64.ts';
import { BufferPool, NO_MEMORY } from '../bytes/buffer-pool.ts';
import { MAX_INTEGER_LENGTH, writeInteger, writeLatin1 } from '../bytes/digits.ts';
import type { Slice } from '../bytes/slice.ts';

const SMALLEST_CHUNK = 1024;
/** Output is one buffer, and so one write, up to this size. Beyond it further chunks are added. */
const CHUNK_BYTES = 64 * 1024;
const CRLF = 0x0a0d;
const DOLLAR = 36;
const ZERO = 48;
/** The most that a header takes: a type marker, a number and a line end. */
const HEADER_BYTES = MAX_INTEGER_LENGTH + 3;

/** Rounds a size up to a power of two, so that few sizes are in use and buffers can be reused. */
const roundUp = (bytes: number): number => (bytes > CHUNK_BYTES ? bytes : 2 << (31 - Math.clz32(bytes - 1)));

interface FullChunk {
  readonly chunk: Slice;
  readonly length: number;
}

export interface OutputSink {
  /** The sink must be done with the bytes when it returns. */
  write(bytes: Buffer, length: number): void;
}

/** Bytes on their way to one socket or file. */
export class OutputBuffer {
  /** If more bytes than this are written between two drains, `overflowed` is set and nothing more is delivered. */
  limit = Infinity;
  overflowed = false;
  private full: FullChunk[] = [];
  private fullBytes = 0;
  private chunk = NO_MEMORY;
  private bytes = NO_MEMORY.bytes;
  private view = NO_MEMORY.view;
  private at = 0;
  private capacity = 0;
  /** The size of the first buffer after a drain. It follows the last replies, because the next tend to be like them. */
  private expected = SMALLEST_CHUNK;

  constructor(
    /** All connections share one pool, so that an idle connection holds no memory. */
    private readonly pool = new BufferPool(),
    /** Called at the first write after each drain. */
    private readonly onFirstWrite?: () => void,
  ) {}

  get length(): number {
    return this.fullBytes + this.at;
  }

  /** Writes a latin1 string as it is. */
  text(text: string): void {
    if (this.reserve(text.length)) this.at = writeLatin1(this.bytes, this.at, text);
  }

  slice(slice: Slice): void {
    if (!this.reserve(slice.length)) return;
    slice.copyTo(this.bytes, this.view, this.at);
    this.at += slice.length;
  }

  /** Writes a line of five bytes, such as `+OK` and its line end. The first three are the low bytes of `head`. */
  shortLine(head: number): void {
    if (!this.reserve(5)) return;
    this.view.setInt32(this.at, head | (CRLF << 24), true);
    this.view.setUint8(this.at + 4, CRLF >> 8);
    this.at += 5;
  }

  /** Writes a line such as `*3` or `:42`. */
  header(marker: number, value: Int64): void {
    if (!this.reserve(HEADER_BYTES)) return;
    const short = typeof value === 'number' && value >= 0 && value < 100;
    this.at = short ? this.writeShortHeader(marker, value | 0) : this.writeHeader(marker, value);
  }

  /** Writes a bulk string with its header and line end. */
  bulk(slice: Slice): void {
    const { length } = slice;
    if (!this.reserve(HEADER_BYTES + length + 2)) return;
    const { bytes, view } = this;
    const start = length < 100 ? this.writeShortHeader(DOLLAR, length) : this.writeHeader(DOLLAR, length);
    slice.copyTo(bytes, view, start);
    view.setUint16(start + length, CRLF, true);
    this.at = start + length + 2;
  }

  /** Forgets what was written after the first `length` bytes. */
  truncate(length: number): void {
    if (this.overflowed) return;
    while (length < this.fullBytes) {
      const previous = this.full.pop() as FullChunk;
      this.fullBytes -= previous.length;
      this.use(previous.chunk);
    }
    this.at = length - this.fullBytes;
  }

  /** Hands everything over, in order, and starts afresh. */
  drain(sink: OutputSink): void {
    if (this.chunk === NO_MEMORY) return;
    const { full, chunk, at } = this;
    this.expected = Math.min(CHUNK_BYTES, Math.max(SMALLEST_CHUNK, roundUp(this.length + HEADER_BYTES)));
    this.use(NO_MEMORY);
    this.at = 0;
    if (full.length > 0) {
      this.full = [];
      this.fullBytes = 0;
      for (const earlier of full) this.deliver(sink, earlier.chunk, earlier.length);
    }
    this.deliver(sink, chunk, at);
  }

  /** Drains into one new buffer. */
  take(): Buffer {
    const whole = Buffer.allocUnsafe(this.length);
    let at = 0;
    this.drain({
      write(bytes, length) {
        at += bytes.copy(whole, at, 0, length);
      },
    });
    return whole.subarray(0, at);
  }

  private deliver(sink: OutputSink, chunk: Slice, length: number): void {
    if (length > 0 && !this.overflowed) sink.write(chunk.bytes, length);
    this.pool.giveBack(chunk);
  }

  private writeHeader(marker: number, value: Int64): number {
    this.bytes[this.at] = marker;
    const end = writeInteger(this.bytes, this.at + 1, value);
    this.view.setUint16(end, CRLF, true);
    return end + 2;
  }

  /** A faster way to write a header whose value is below 100. */
  private writeShortHeader(marker: number, value: number): number {
    const { view, at } = this;
    if (value < 10) {
      view.setInt32(at, marker | ((ZERO + value) << 8) | (CRLF << 16), true);
      return at + 4;
    }
    const tens = (value / 10) | 0;
    view.setUint8(at, marker);
    view.setInt32(at + 1, (ZERO + tens) | ((ZERO + value - tens * 10) << 8) | (CRLF << 16), true);
    return at + 5;
  }

  private reserve(length: number): boolean {
    return this.at + length <= this.capacity || this.makeRoom(length);
  }

  private makeRoom(length: number): boolean {
    if (this.chunk === NO_MEMORY) this.onFirstWrite?.();
    if (this.length + length > this.limit) this.overflowed = true;
    if (this.overflowed) return false;
    if (this.chunk === NO_MEMORY && length <= this.expected) this.use(this.pool.take(this.expected));
    else if (this.at + length <= CHUNK_BYTES) this.enlarge(roundUp(this.at + length));
    else this.addChunk(length);
    return true;
  }

  private enlarge(capacity: number): void {
    const larger = this.pool.take(capacity);
    larger.write(this.chunk.range(0, this.at));
    this.pool.giveBack(this.chunk);
    this.use(larger);
  }

  private addChunk(length: number): void {
    // The spare room keeps the small replies that follow a large one in the same write.
    const next = this.pool.take(length <= CHUNK_BYTES ? CHUNK_BYTES : length + SMALLEST_CHUNK);
    if (this.chunk !== NO_MEMORY) this.full.push({ chunk: this.chunk, length: this.at });
    this.fullBytes += this.at;
    this.at = 0;
    this.use(next);
  }

  private use(chunk: Slice): void {
    this.chunk = chunk;
    this.bytes = chunk.bytes;
    this.view = chunk.view;
    this.capacity = chunk.bytes.length;
  }
}
