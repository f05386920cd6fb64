import type { Int64 } from '../base/int64.ts';
import { MAX_INTEGER_LENGTH, writeInteger, writeLatin1 } from './digits.ts';
import { Slice } from './slice.ts';

const CHUNK_BYTES = 16 * 1024;
const MAX_SPARE_CHUNKS = 256;
const CRLF = 0x0a0d;
const DOLLAR = 36;
const ZERO = 48;
/** A type marker, a number and a line end. */
const HEADER_BYTES = MAX_INTEGER_LENGTH + 3;
const NO_CHUNK = new Slice();

/** The chunks that a server's connections share, so that an idle connection holds none. */
export class ChunkPool {
  private readonly spare: Slice[] = [];

  take(): Slice {
    return this.spare.pop() ?? Slice.from(Buffer.allocUnsafeSlow(CHUNK_BYTES));
  }

  giveBack(chunk: Slice): void {
    if (chunk.bytes.length === CHUNK_BYTES && this.spare.length < MAX_SPARE_CHUNKS) this.spare.push(chunk);
  }
}

export interface OutputSink {
  /** Must be done with the bytes when it returns. */
  write(bytes: Buffer, length: number): void;
}

/** Bytes on their way to one socket or file. */
export class OutputBuffer {
  /** More bytes than this between two drains set `overflowed`, and nothing is delivered from then on. */
  limit = Infinity;
  overflowed = false;
  private full: Slice[] = [];
  private fullBytes = 0;
  private chunk = NO_CHUNK;
  private bytes = NO_CHUNK.bytes;
  private view = NO_CHUNK.view;
  private at = 0;
  private capacity = 0;

  constructor(
    private readonly pool = new ChunkPool(),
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

  /** A line of five bytes, such as `+OK`, whose first three are the low bytes of `head`. */
  shortLine(head: number): void {
    if (!this.reserve(5)) return;
    this.view.setInt32(this.at, head | (CRLF << 24), true);
    this.view.setUint8(this.at + 4, CRLF >> 8);
    this.at += 5;
  }

  /** A line such as `*3` or `:42`. */
  header(marker: number, value: Int64): void {
    if (!this.reserve(HEADER_BYTES)) return;
    const short = typeof value === 'number' && value >= 0 && value < 100;
    this.at = short ? this.writeShortHeader(marker, value | 0) : this.writeHeader(marker, value);
  }

  /** A whole bulk string. */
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
      const previous = this.full.pop() as Slice;
      this.fullBytes -= previous.end;
      this.use(previous);
    }
    this.at = length - this.fullBytes;
  }

  /** Hands everything over, in order, and starts afresh. */
  drain(sink: OutputSink): void {
    if (this.chunk === NO_CHUNK) return;
    const { full, chunk, at } = this;
    this.use(NO_CHUNK);
    this.at = 0;
    if (full.length > 0) {
      this.full = [];
      this.fullBytes = 0;
      for (const earlier of full) this.deliver(sink, earlier, earlier.end);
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

  /** For a value below 100. */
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
    return this.at + length <= this.capacity || this.startChunk(length);
  }

  private startChunk(length: number): boolean {
    if (this.chunk === NO_CHUNK) this.onFirstWrite?.();
    if (this.length + length > this.limit) this.overflowed = true;
    if (this.overflowed) return false;
    if (this.chunk !== NO_CHUNK) {
      this.chunk.end = this.at;
      this.full.push(this.chunk);
      this.fullBytes += this.at;
    }
    // The spare room keeps the small replies that follow a large one in the same write.
    this.use(length <= CHUNK_BYTES ? this.pool.take() : Slice.allocate(length + CHUNK_BYTES));
    this.at = 0;
    return true;
  }

  private use(chunk: Slice): void {
    this.chunk = chunk;
    this.bytes = chunk.bytes;
    this.view = chunk.view;
    this.capacity = chunk.bytes.length;
  }
}
