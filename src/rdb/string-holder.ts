import type { Int64 } from '../base/int64.ts';
import { MAX_INTEGER_LENGTH, writeInteger } from '../bytes/digits.ts';
import { Slice } from '../bytes/slice.ts';

const FIRST_BYTES = 256;
/** A longer string gets a buffer for that one use, so that its memory does not stay allocated for good. */
const MAX_KEPT_BYTES = 128 * 1024;

/**
 * Holds one string at a time, usually without allocating. The string is either a range of the input, or bytes that had
 * to be decoded, such as a compressed string or an integer's digits.
 */
export class StringHolder {
  private readonly slice = new Slice();
  private own = Slice.allocate(FIRST_BYTES);

  borrow({ bytes, view }: Slice, start: number, end: number): Slice {
    return this.slice.point(bytes, view, start, end);
  }

  /** Returns that many bytes for the caller to fill. */
  blank(length: number): Slice {
    if (length > MAX_KEPT_BYTES) return Slice.allocate(length);
    if (length > this.own.length) this.own = Slice.allocate(Math.min(length * 2, MAX_KEPT_BYTES));
    return this.borrow(this.own, 0, length);
  }

  spell(value: Int64): Slice {
    const digits = this.blank(MAX_INTEGER_LENGTH);
    digits.end = writeInteger(digits.bytes, 0, value);
    return digits;
  }

  /** Copies another holder's string, so that the other can be reused. */
  keep(source: Slice): Slice {
    const copy = this.blank(source.length);
    copy.write(source);
    return copy;
  }
}
