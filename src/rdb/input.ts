import { type Int64, toInt64, toUInt64, type UInt64 } from '../base/int64.ts';
import { Slice } from '../bytes/slice.ts';
import { Crc64 } from './crc64.ts';
import { ensure, FormatError, Length, MAX_STRING_BYTES } from './format.ts';
import { decompress, MAX_EXPANSION } from './lzf.ts';
import type { StringHolder } from './string-holder.ts';

/** A generator that reads a value. It yields whenever it has run out of bytes, and is resumed once more have come. */
export type Reading<Result> = Generator<void, Result, void>;

const STARVED = Symbol('more bytes are needed');
/** The window holds the bytes of one step, which reads at most a few strings. */
const MAX_WINDOW_BYTES = 2 ** 31 - 1;

/**
 * RDB's primitives over bytes that arrive in chunks. They are read in steps: a step that runs out of bytes is run again
 * from its start once more have come, so it must do all its reading before it changes anything. Strings are borrowed
 * until the step ends. Memory is taken for bytes that have arrived, never for a length that is only claimed.
 */
export class RdbInput {
  private at: number;
  /** Where the current step began. */
  private mark: number;
  /** How many bytes were read and dropped before the window. The checksum already includes them. */
  private passed = 0;
  /** The least number of bytes that the step which ran out needs before it is worth running again. */
  private needed = 0;
  private readonly crc = new Crc64();
  private readonly compressed = new Slice();

  /** Given a `window`, it reads those bytes alone and must not be fed more. */
  constructor(private window = new Slice()) {
    this.at = window.start;
    this.mark = window.start;
  }

  get offset(): number {
    return this.passed + this.at;
  }

  get markOffset(): number {
    return this.passed + this.mark;
  }

  get available(): number {
    return this.window.end - this.at;
  }

  /** Copies a chunk in. Call it between steps. Returns whether enough has arrived to try reading on. */
  feed(chunk: Buffer): boolean {
    this.dropRead();
    const { bytes, end } = this.window;
    const length = end + chunk.length;
    ensure(length <= MAX_WINDOW_BYTES, 'an element is larger than 2 GiB');
    if (length > bytes.length) {
      this.window = Slice.allocate(
        Math.min(length * 2, Math.max(length, this.needed) + chunk.length, MAX_WINDOW_BYTES),
      );
      bytes.copy(this.window.bytes, 0, 0, end);
    }
    this.window.bytes.set(chunk, end);
    this.window.end = length;
    return length >= this.needed;
  }

  rest(): Buffer {
    return this.window.bytes.subarray(this.at, this.window.end);
  }

  /** The checksum of all that has been read. Ask for it between steps. */
  checksum(): bigint {
    this.dropRead();
    return this.crc.value;
  }

  *step<Result>(read: () => Result): Reading<Result> {
    for (;;) {
      try {
        this.mark = this.at;
        return read();
      } catch (error) {
        this.rewind(error);
        yield;
      }
    }
  }

  /** Runs a step `count` times, or until it returns false. */
  *steps(count: number, read: () => unknown): Reading<void> {
    for (let left = this.runSteps(count, read); left > 0; left = this.runSteps(left, read)) yield;
  }

  /** Reads a count, and then runs a step that many times. */
  *each(read: () => void): Reading<void> {
    yield* this.steps(yield* this.step(() => this.length()), () => void read());
  }

  byte(): number {
    return this.window.bytes[this.take(1)];
  }

  int32(): number {
    return this.window.view.getInt32(this.take(4), true);
  }

  int64(): Int64 {
    return readInt64(this.window.view, this.take(8));
  }

  double(): number {
    return this.window.view.getFloat64(this.take(8), true);
  }

  /** Reads an unsigned number, which RDB writes the way it writes a length. */
  unsigned(): UInt64 {
    return this.unsignedFrom(this.byte());
  }

  /** Reads a length. One beyond 2^53 is rounded, which is harmless because no file has that many bytes. */
  length(): number {
    return Number(this.unsigned());
  }

  raw(length: number, holder: StringHolder): Slice {
    const start = this.take(length);
    return holder.borrow(this.window, start, start + length);
  }

  string(holder: StringHolder): Slice {
    const first = this.byte();
    if (first < Length.int8) return this.raw(stringLength(this.unsignedFrom(first)), holder);
    if (first === Length.int8) return holder.spell(this.window.view.getInt8(this.take(1)));
    if (first === Length.int16) return holder.spell(this.window.view.getInt16(this.take(2), true));
    if (first === Length.int32) return holder.spell(this.int32());
    if (first === Length.lzf) return this.compressedString(holder);
    throw new FormatError(`a string has the unknown encoding ${first}`);
  }

  private compressedString(holder: StringHolder): Slice {
    const compressedLength = stringLength(this.unsigned());
    const length = stringLength(this.unsigned());
    ensure(length <= compressedLength * MAX_EXPANSION, 'a compressed string claims an impossible length');
    const start = this.take(compressedLength);
    const text = holder.blank(length);
    decompress(this.compressed.point(this.window.bytes, this.window.view, start, this.at), text);
    return text;
  }

  private unsignedFrom(first: number): UInt64 {
    if (first < Length.bits14) return first;
    if (first < Length.bits32) return ((first - Length.bits14) << 8) | this.byte();
    if (first === Length.bits32) return this.window.view.getUint32(this.take(4));
    if (first === Length.bits64) return toUInt64(this.window.view.getBigUint64(this.take(8)));
    throw new FormatError(`a length has the unknown encoding ${first}`);
  }

  /** Steps over that many bytes, and returns where they start. */
  private take(length: number): number {
    const { at } = this;
    if (at + length > this.window.end) {
      this.needed = at + length - this.mark;
      throw STARVED;
    }
    this.at = at + length;
    return at;
  }

  /** Runs steps until the bytes run out, and returns how many steps are left. */
  private runSteps(count: number, read: () => unknown): number {
    let left = count;
    try {
      for (; left > 0; left--) {
        this.mark = this.at;
        if (read() === false) return 0;
      }
    } catch (error) {
      this.rewind(error);
    }
    return left;
  }

  private rewind(thrown: unknown): void {
    if (thrown !== STARVED) throw thrown;
    this.at = this.mark;
  }

  private dropRead(): void {
    const { window, at } = this;
    if (at === 0) return;
    this.crc.update(window.view, 0, at);
    window.bytes.copyWithin(0, at, window.end);
    window.end -= at;
    this.passed += at;
    this.at = 0;
    this.mark = 0;
  }
}

/** Reads a little-endian integer. */
export function readInt64(view: DataView, at: number): Int64 {
  const value = view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
  return Number.isSafeInteger(value) ? value : (toInt64(view.getBigInt64(at, true)) as Int64);
}

function stringLength(claimed: UInt64): number {
  ensure(claimed <= MAX_STRING_BYTES, 'a string claims to be longer than 1 GiB');
  return claimed as number;
}
