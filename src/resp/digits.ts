import type { Int64 } from '../base/int64.ts';
import { Slice } from './slice.ts';

/** The length of the longest 64-bit integer, with its sign. */
export const MAX_INTEGER_LENGTH = 20;

/** Writes an integer in decimal, and returns where it ends. */
export function writeInteger(bytes: Buffer, at: number, value: Int64): number {
  if (typeof value !== 'number' || value < 0 || value > 0x7fffffff) return writeLatin1(bytes, at, String(value));
  let rest = value | 0;
  let end = at + 1;
  for (let bound = 10; bound <= rest; bound *= 10) end++;
  for (let i = end - 1; i >= at; i--) {
    const tens = (rest / 10) | 0;
    bytes[i] = 48 + rest - tens * 10;
    rest = tens;
  }
  return end;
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
