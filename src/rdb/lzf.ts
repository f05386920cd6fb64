import type { Slice } from '../bytes/slice.ts';
import { ensure } from './format.ts';

// LZF is a series of runs. A control byte below 32 starts that many literal bytes, plus one. Any other starts a copy of
// earlier output: three bits of length (7 means that a byte follows to add), then 13 bits of distance.
const MAX_LITERALS = 32;
const MAX_DISTANCE = 1 << 13;
const LONG_COPY = 7;
const MAX_COPY = 2 + LONG_COPY + 255;
const HASH_BITS = 13;
/** From this length on, a native copy or fill beats a loop. */
const NATIVE_BYTES = 48;
const DAMAGED = 'a compressed string is damaged';

/** Three bytes can stand for the longest copy, so nothing expands by more than this factor. */
export const MAX_EXPANSION = MAX_COPY / 3;

/** Fills `target` exactly, or throws. */
export function decompress(source: Slice, target: Slice): void {
  const { bytes: input, end: inputEnd } = source;
  const { bytes: output, start, end } = target;
  let from = source.start;
  let to = start;
  while (from < inputEnd) {
    const control = input[from++];
    if (control < MAX_LITERALS) {
      ensure(from + control < inputEnd && to + control < end, DAMAGED);
      for (const stop = from + control; from <= stop; ) output[to++] = input[from++];
      continue;
    }
    const length = 2 + (control >> 5) + (control >> 5 === LONG_COPY ? input[from++] : 0);
    let earlier = to - 1 - (((control & 31) << 8) | input[from++]);
    const stop = to + length;
    ensure(from <= inputEnd && earlier >= start && stop <= end, DAMAGED);
    if (length >= NATIVE_BYTES && earlier + length <= to) output.copyWithin(to, earlier, earlier + length);
    else if (length >= NATIVE_BYTES && earlier + 1 === to)
      Uint8Array.prototype.fill.call(output, output[earlier], to, stop);
    else while (to < stop) output[to++] = output[earlier++];
    to = stop;
  }
  ensure(to === end, DAMAGED);
}

export class Compressor {
  /**
   * For each hash of four bytes, where they were last seen. Positions count on from one input to the next, so the table
   * needs no clearing between inputs.
   */
  private readonly seenAt = new Int32Array(1 << HASH_BITS);
  private consumed = 1;

  /** Returns the compressed length, or 0 if that is more than `target` holds. */
  compress(source: Slice, target: Slice): number {
    const { bytes, view, start, end } = source;
    const { seenAt } = this;
    const shift = this.claim(source.length) - start;
    let literalsFrom = start;
    let to = target.start;
    for (let at = start; at + 4 <= end; ) {
      const word = view.getInt32(at, true);
      const bucket = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
      const earlier = seenAt[bucket] - shift;
      seenAt[bucket] = at + shift;
      if (earlier < start || at - earlier > MAX_DISTANCE || view.getInt32(earlier, true) !== word) {
        // The longer nothing has matched, the more bytes it skips, so data that does not compress costs little time.
        at += 1 + ((at - literalsFrom) >> 5);
        continue;
      }
      const longest = Math.min(MAX_COPY, end - at);
      let length = 4;
      while (length + 4 <= longest && view.getInt32(earlier + length, true) === view.getInt32(at + length, true))
        length += 4;
      while (length < longest && bytes[earlier + length] === bytes[at + length]) length++;
      if (to + literalBytes(at - literalsFrom) + 3 > target.end) return 0;
      to = writeCopy(target.bytes, writeLiterals(target.bytes, to, bytes, literalsFrom, at), length, at - earlier);
      at += length;
      literalsFrom = at;
    }
    if (to + literalBytes(end - literalsFrom) > target.end) return 0;
    return writeLiterals(target.bytes, to, bytes, literalsFrom, end) - target.start;
  }

  /** Reserves positions for an input of that length, and returns the first. */
  private claim(length: number): number {
    if (this.consumed + length > 2 ** 30) {
      this.seenAt.fill(0);
      this.consumed = 1;
    }
    this.consumed += length;
    return this.consumed - length;
  }
}

const literalBytes = (count: number): number => count + Math.ceil(count / MAX_LITERALS);

function writeLiterals(output: Buffer, start: number, input: Buffer, first: number, end: number): number {
  let to = start;
  for (let from = first; from < end; ) {
    const stop = Math.min(from + MAX_LITERALS, end);
    output[to++] = stop - from - 1;
    while (from < stop) output[to++] = input[from++];
  }
  return to;
}

function writeCopy(output: Buffer, start: number, length: number, distance: number): number {
  let to = start;
  output[to++] = (Math.min(length - 2, LONG_COPY) << 5) | ((distance - 1) >> 8);
  if (length - 2 >= LONG_COPY) output[to++] = length - 2 - LONG_COPY;
  output[to++] = (distance - 1) & 255;
  return to;
}
