import { type Int64, toInt64 } from '../base/int64.ts';

/** Up to this length a loop beats the call into native code. */
const SHORT = 160;
const LONG_STRING = 2 ** 20;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
/** Every number of this many digits is exact in a double. */
const SAFE_DIGITS = 15;

export const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const NO_BYTES: Buffer = Buffer.alloc(0);
const NO_VIEW = viewOf(NO_BYTES);

/**
 * A range of somebody's bytes: an argument in the read buffer, a value in the arena. It is borrowed, and its owner may
 * point it elsewhere or reuse the bytes after the current command. Keep a `copy()` or a `toString()` instead.
 */
export class Slice {
  /** A hash that was worked out ahead of time, and the seed that it holds for. `point` forgets it. */
  hash = 0;
  hashSeed: object | undefined = undefined;

  constructor(
    public bytes: Buffer = NO_BYTES,
    /** The same memory as `bytes`, for reading four bytes at a time. */
    public view: DataView = NO_VIEW,
    public start = 0,
    public end = 0,
  ) {}

  /** Wraps a buffer, or encodes a latin1 string or an integer. */
  static from(source: Buffer | string | Int64): Slice {
    const bytes = typeof source === 'object' ? source : Buffer.from(String(source), 'latin1');
    return new Slice(bytes, viewOf(bytes), 0, bytes.length);
  }

  /** New bytes with undefined content. */
  static allocate(length: number): Slice {
    return Slice.from(Buffer.allocUnsafe(length));
  }

  get length(): number {
    return this.end - this.start;
  }

  point(bytes: Buffer, view: DataView, start: number, end: number): this {
    if (this.view !== view) {
      this.bytes = bytes;
      this.view = view;
    }
    this.start = start;
    this.end = end;
    this.hashSeed = undefined;
    return this;
  }

  /** Reuses the hash that was worked out for `other`, which must have the same bytes. */
  takeHashOf(other: Slice): void {
    this.hash = other.hash;
    this.hashSeed = other.hashSeed;
  }

  at(index: number): number {
    return this.bytes[this.start + index];
  }

  /** A new slice over the same bytes, which stays put when this one is pointed elsewhere. */
  range(from = 0, to = this.length): Slice {
    return new Slice(this.bytes, this.view, this.start + from, this.start + to);
  }

  /**
   * Returns `prefix` and these bytes as one string. Node keeps a long string outside the JavaScript heap only if it is
   * made from bytes in one piece.
   */
  toStringAfter(prefix: string): string {
    if (this.length < LONG_STRING) return prefix + this.toString();
    return Buffer.concat([Buffer.from(prefix, 'latin1'), this.toBuffer()]).toString('latin1');
  }

  /** A slice that owns its bytes. */
  copy(): Slice {
    const copy = Slice.allocate(this.length);
    this.copyTo(copy.bytes, copy.view, 0);
    return copy;
  }

  /** The target must not overlap this slice. */
  copyTo(bytes: Buffer, view: DataView, at: number): void {
    const { start, view: source } = this;
    const length = this.end - start;
    if (length > SHORT) {
      bytes.set(new Uint8Array(source.buffer, source.byteOffset + start, length), at);
      return;
    }
    if (length < 8) {
      for (let i = 0; i < length; i++) view.setUint8(at + i, source.getUint8(start + i));
      return;
    }
    // The last step overlaps the one before it, so no single bytes are left over.
    const last = length - 8;
    for (let i = 0; i < last; i += 8) {
      view.setInt32(at + i, source.getInt32(start + i, true), true);
      view.setInt32(at + i + 4, source.getInt32(start + i + 4, true), true);
    }
    view.setInt32(at + last, source.getInt32(start + last, true), true);
    view.setInt32(at + last + 4, source.getInt32(start + last + 4, true), true);
  }

  /** Overwrites this slice's bytes from `offset` on. */
  write(source: Slice, offset = 0): void {
    source.copyTo(this.bytes, this.view, this.start + offset);
  }

  /** Whether the same bytes stand in `view` at `at`. */
  standsAt(view: DataView, at: number): boolean {
    const { start, view: own } = this;
    const length = this.end - start;
    if (length < 4) {
      for (let i = 0; i < length; i++) if (own.getUint8(start + i) !== view.getUint8(at + i)) return false;
      return true;
    }
    // The end is compared first, because that is where keys with a common prefix differ.
    const last = length - 4;
    if (own.getInt32(start + last, true) !== view.getInt32(at + last, true)) return false;
    for (let i = 0; i < last; i += 4) if (own.getInt32(start + i, true) !== view.getInt32(at + i, true)) return false;
    return true;
  }

  equals(other: Slice): boolean {
    return this.length === other.length && this.standsAt(other.view, other.start);
  }

  /** Negative, zero or positive, in the order of memcmp. */
  compare(other: Slice): number {
    const shared = Math.min(this.length, other.length);
    let i = 0;
    while (i + 4 <= shared && this.view.getInt32(this.start + i, true) === other.view.getInt32(other.start + i, true)) {
      i += 4;
    }
    for (; i < shared; i++) if (this.at(i) !== other.at(i)) return this.at(i) - other.at(i);
    return this.length - other.length;
  }

  /** Whether these bytes spell `keyword`, which is given in upper case, in any letter case. */
  is(keyword: string): boolean {
    if (this.end - this.start !== keyword.length) return false;
    for (let i = 0; i < keyword.length; i++) {
      const byte = this.at(i);
      if ((byte >= 97 && byte <= 122 ? byte - 32 : byte) !== keyword.charCodeAt(i)) return false;
    }
    return true;
  }

  /** The integer that these bytes spell in its one canonical form: no space, plus sign, leading zero or `-0`. */
  toInteger(): Int64 | undefined {
    const { bytes, start, end } = this;
    if (start === end || end - start > 20) return undefined;
    const first = bytes[start] === MINUS ? start + 1 : start;
    if (first === end) return undefined;
    if (bytes[first] === ZERO) return end - start === 1 ? 0 : undefined;
    let value = 0;
    for (let i = first; i < end; i++) {
      const digit = bytes[i] - ZERO;
      if (digit < 0 || digit > 9) return undefined;
      value = value * 10 + digit;
    }
    if (end - first > SAFE_DIGITS) return toInt64(BigInt(this.toString()));
    return first === start ? value : -value;
  }

  /** Parses a plain decimal of up to 15 digits, with an optional minus and point. Any other form gives undefined. */
  toShortDecimal(): number | undefined {
    const { bytes, start, end } = this;
    const first = start < end && bytes[start] === MINUS ? start + 1 : start;
    if (first === end || end - first > SAFE_DIGITS) return undefined;
    let digits = 0;
    let divisor = 0;
    for (let i = first; i < end; i++) {
      const digit = bytes[i] - ZERO;
      if (digit >= 0 && digit <= 9) {
        digits = digits * 10 + digit;
        divisor *= 10;
      } else if (bytes[i] === POINT && divisor === 0 && i > first) divisor = 1;
      else return undefined;
    }
    // The dividend and the divisor are both exact, so their quotient is the nearest double.
    const value = digits / (divisor || 1);
    return first === start ? value : -value;
  }

  /** A Buffer over the same bytes. */
  toBuffer(): Buffer {
    return this.bytes.subarray(this.start, this.end);
  }

  /** One character a byte (latin1): the form in which users' bytes live in JavaScript strings. */
  toString(): string {
    return this.bytes.toString('latin1', this.start, this.end);
  }
}
