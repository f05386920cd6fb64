import type { Int64 } from '../base/int64.ts';
import { MAX_INTEGER_LENGTH, writeInteger } from '../bytes/digits.ts';
import { Slice } from '../bytes/slice.ts';

const FIRST_BYTES = 256;
/** More than this is allocated for one use, so that one large string does not stay for good. */
const MAX_KEPT_BYTES = 128 * 1024;

/** Holds one string at a time without allocating: a range of other bytes, or bytes that had to be worked out. */
export class StringHolder {
  private readonly slice = new Slice();
  private own = Slice.allocate(FIRST_BYTES);

  borrow({ bytes, view }: Slice, start: number, end: number): Slice {
    return this.slice.point(bytes, view, start, end);
  }

  /** Bytes to write into. */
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

  /** A copy of another holder's string. */
  keep(source: Slice): Slice {
    const copy = this.blank(source.length);
    copy.write(source);
    return copy;
  }
}
