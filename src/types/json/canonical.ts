// Most clients send what `JSON.stringify` makes, which is canonical already (`text.ts`). This file recognises such text
// in one loop without recursion, which takes far less time than the parser. It knows no errors and changes nothing: at
// the first byte that it is not sure of, it gives up, and the parser reads the text from its start.

import { isUtf8 } from 'node:buffer';
import type { Slice } from '../../bytes/slice.ts';
import { longestTextAt, MAX_DEPTH } from './limits.ts';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  escapedBy,
  isDigit,
  MINUS,
  OPEN_ARRAY,
  OPEN_OBJECT,
  POINT,
  QUOTE,
  ZERO,
} from './text.ts';

export const UNSURE = -1;
export const HIGH_BITS = 0x80808080 | 0;
/** Any integer of this many digits fits in 64 bits, and any decimal of that many is the shortest form of its double. */
export const SAFE_INTEGER_DIGITS = 18;
const SAFE_FLOAT_DIGITS = 15;
/** Up to this many members, an object's names are told apart by their fingerprints. */
export const FEW_MEMBERS = 128;
/** The loop may read this far past the text. What it finds there can only make it give up. */
const OVERRUN = 8;
/** In place of a count of members, it marks an array. */
const ARRAY = -1;

// Four letters each, as a little-endian word.
const TRUE = 0x65757274;
const NULL = 0x6c6c756e;
const FALS = 0x736c6166;
const ALSE = 0x65736c61;

/** Sets the high bit of the first of four bytes that is a quote, a backslash or a control character. */
export function specialBytesOf(word: number): number {
  // Subtracting from a byte that is too small sets its high bit. Flipping one bit makes the quote the next smallest.
  return (((word ^ 0x02020202) - 0x21212121) | ((word ^ 0x5c5c5c5c) - 0x01010101)) & ~word & HIGH_BITS;
}

/** Which of four bytes is the first with a bit in `marks`. */
export const firstMarked = (marks: number): number => (31 - Math.clz32(marks & -marks)) >> 3;

/** Of a name with its quotes. Equal names have equal fingerprints, and others seldom do. */
export function fingerprintOf(view: DataView, start: number, end: number): number {
  if (end - start < 4) return view.getUint8(start + 1) + end - start;
  const middle = view.getInt32((start + end - 3) >>> 1, true);
  const ends = Math.imul(view.getInt32(start, true) + end - start, 0x9e3779b1) ^ view.getInt32(end - 4, true);
  return Math.imul(Math.imul(ends, 0x85ebca6b) ^ middle, 0xc2b2ae35);
}

/** Whether a decimal is surely canonical: it is short, has no zero to spare, and is too large for an exponent. */
export function isShortestDecimal(view: DataView, first: number, point: number, end: number): boolean {
  if (end - first > SAFE_FLOAT_DIGITS + 1) return false;
  if (end === point + 2) return true;
  const isTiny = end - point > 5 && view.getUint8(first) === ZERO && view.getInt32(point + 1) === 0x30303030;
  return !isTiny && view.getUint8(end - 1) !== ZERO;
}

/** An exponent is left for the caller to stumble over. */
function endOfNumber(bytes: Buffer, view: DataView, start: number, limit: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let at = first;
  while (at < limit && isDigit(bytes[at])) at++;
  const point = at;
  const startsWithZero = bytes[first] === ZERO;
  if (point === first || (startsWithZero && point > first + 1)) return UNSURE;
  if (bytes[point] !== POINT)
    return point - first > SAFE_INTEGER_DIGITS || (startsWithZero && first > start) ? UNSURE : point;
  for (at++; at < limit && isDigit(bytes[at]); ) at++;
  return at > point + 1 && isShortestDecimal(view, first, point, at) ? at : UNSURE;
}

function endOfWord(view: DataView, start: number): number {
  const word = view.getInt32(start, true);
  if (word === TRUE || word === NULL) return start + 4;
  return word === FALS && view.getInt32(start + 1, true) === ALSE ? start + 5 : UNSURE;
}

export class CanonicalCheck {
  /** For each depth, how many members the container that is open there has had. */
  private readonly counts = new Int32Array(MAX_DEPTH);
  /** Those of the names of all objects that are open, innermost last. */
  private readonly fingerprints = new Int32Array(FEW_MEMBERS * MAX_DEPTH);

  /** How deeply the text nests if it is canonical JSON and too short to hold a branch, or else `UNSURE`. */
  depthOf(text: Slice): number {
    const { bytes, view, start, end } = text;
    if (end - start > longestTextAt(0) || end + OVERRUN > view.byteLength) return UNSURE;
    const { counts, fingerprints } = this;
    let depth = 0;
    let deepest = 0;
    let members = ARRAY;
    let names = 0;
    let expectsName = false;
    let seenBits = 0;
    for (let at = start; at < end; ) {
      const tokenStart = at;
      const opening = bytes[at];
      if (opening === QUOTE) {
        for (at++; ; ) {
          if (at >= end) return UNSURE;
          const word = view.getInt32(at, true);
          const special = specialBytesOf(word);
          seenBits |= word;
          if (special === 0) {
            at += 4;
            continue;
          }
          at += firstMarked(special);
          const byte = bytes[at++];
          if (byte === QUOTE) break;
          if (byte !== BACKSLASH || escapedBy(bytes[at++]) < 0) return UNSURE;
        }
        if (expectsName) {
          if (bytes[at] !== COLON || members === FEW_MEMBERS) return UNSURE;
          const fingerprint = fingerprintOf(view, tokenStart, at++);
          for (let index = names - members++; index < names; index++)
            if (fingerprints[index] === fingerprint) return UNSURE;
          fingerprints[names++] = fingerprint;
          expectsName = false;
          continue;
        }
      } else if (expectsName) return UNSURE;
      else if (opening === OPEN_OBJECT || opening === OPEN_ARRAY) {
        if (depth === MAX_DEPTH) return UNSURE;
        if (depth === deepest) deepest++;
        expectsName = opening === OPEN_OBJECT;
        if (bytes[++at] !== (expectsName ? CLOSE_OBJECT : CLOSE_ARRAY)) {
          counts[depth++] = members;
          members = expectsName ? 0 : ARRAY;
          continue;
        }
        at++;
      } else {
        at = isDigit(opening) || opening === MINUS ? endOfNumber(bytes, view, at, end) : endOfWord(view, at);
        if (at === UNSURE) return UNSURE;
      }
      // A value has ended. Closing brackets follow, and then a comma or the end of the text.
      for (; depth > 0 && at < end; members = counts[--depth]) {
        const byte = bytes[at++];
        if (byte === COMMA) break;
        if (byte !== (members === ARRAY ? CLOSE_ARRAY : CLOSE_OBJECT)) return UNSURE;
        if (members !== ARRAY) names -= members;
      }
      if (depth === 0)
        return at === end && ((seenBits & HIGH_BITS) === 0 || isUtf8(text.toBuffer())) ? deepest : UNSURE;
      expectsName = members !== ARRAY;
    }
    return UNSURE;
  }
}
