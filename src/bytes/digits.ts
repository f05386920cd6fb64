import type { Int64 } from '../base/int64.ts';
import { Slice } from './slice.ts';

/** The length of the longest 64-bit integer, with its sign. */
export const MAX_INTEGER_LENGTH = 20;

const NINE_DIGITS = 1e9;
const ZERO = 48;

function countDigits(value: number): number {
  if (value < 1e4) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : 4;
  if (value < 1e7) return value < 1e5 ? 5 : value < 1e6 ? 6 : 7;
  return value < 1e8 ? 8 : 9;
}

/** Fills the bytes from `start` up to `end` with a number below a billion, with leading zeros. */
function writeDigits(bytes: Buffer, start: number, end: number, value: number): number {
  for (let at = end - 1, rest = value | 0; at >= start; at--) {
    const tens = ((rest >>> 0) / 10) | 0;
    bytes[at] = ZERO + rest - Math.imul(tens, 10);
    rest = tens;
  }
  return end;
}

/** Writes an integer in decimal, and returns where it ends. */
export function writeInteger(bytes: Buffer, at: number, value: Int64): number {
  if (typeof value !== 'number' || !(value >= 0 && value < 1e15)) return writeLatin1(bytes, at, String(value));
  if (value < NINE_DIGITS) return writeDigits(bytes, at, at + countDigits(value | 0), value | 0);
  // The digits are written in two parts, because dividing a small integer is many times faster.
  const high = Math.floor(value / NINE_DIGITS) | 0;
  const low = value - high * NINE_DIGITS;
  const middle = writeDigits(bytes, at, at + countDigits(high), high);
  return writeDigits(bytes, middle, middle + 9, low | 0);
}

/** Writes one byte a character, and returns where the text ends. */
export function writeLatin1(bytes: Buffer, at: number, text: string): number {
  if (text.length > 48) return at + bytes.write(text, at, 'latin1');
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}

/** Spells integers into one reused slice. */
export class Digits {
  private readonly slice = Slice.from(Buffer.alloc(MAX_INTEGER_LENGTH));

  /** Valid until the next call. */
  of(value: Int64): Slice {
    this.slice.end = writeInteger(this.slice.bytes, 0, value);
    return this.slice;
  }
}
