// JSON is stored as canonical text: what JSON.GET prints, with no spaces, the fewest escapes and the shortest numbers.
// So reading a document is a copy, and two strings are equal exactly if their texts are. An integer has only digits, and
// a float has a point or an exponent. One thing is not JSON: an array that FPHA gave a type opens with that type's byte
// (see `floats.ts`) in place of `[`. The functions here trust that their text is canonical.

import { Slice } from '../../bytes/slice.ts';

export const QUOTE = 0x22;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;
export const COLON = 0x3a;
export const OPEN_ARRAY = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_ARRAY = 0x5d;
export const LETTER_E = 0x65;
export const LETTER_F = 0x66;
export const LETTER_N = 0x6e;
export const LETTER_T = 0x74;
export const LETTER_U = 0x75;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
const LAST_TYPED_OPENING = 4;

/** A value as canonical text, which may be borrowed. */
export interface StoredText {
  readonly text: Slice;
  readonly hasTypedArrays: boolean;
}

/** The text of a value that is on its way into a document, with what the limits need to know. */
export interface JsonText extends StoredText {
  /** How deeply its arrays and objects nest: 0 for a scalar. */
  readonly depth: number;
  /** At most this many of its arrays and objects become branches. */
  readonly branches: number;
}

export const flatText = (text: Slice, depth = 0): JsonText => ({ text, depth, hasTypedArrays: false, branches: 0 });

export const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;
export const opensArray = (byte: number): boolean => byte === OPEN_ARRAY || byte <= LAST_TYPED_OPENING;
export const opensContainer = (byte: number): boolean => byte === OPEN_OBJECT || opensArray(byte);
export const closes = (byte: number): boolean => byte === CLOSE_ARRAY || byte === CLOSE_OBJECT;

export function endOfString(bytes: Buffer, start: number): number {
  let at = start + 1;
  for (let byte = bytes[at]; byte !== QUOTE; byte = bytes[at]) at += byte === BACKSLASH ? 2 : 1;
  return at + 1;
}

/** Where a value inside a container ends. For an array or object it gives up, and returns -1, at `limit`. */
export function endOfValue(bytes: Buffer, start: number, limit: number): number {
  if (bytes[start] === QUOTE) return endOfString(bytes, start);
  let at = start;
  if (!opensContainer(bytes[at])) {
    while (bytes[at] !== COMMA && !closes(bytes[at])) at++;
    return at;
  }
  for (let depth = 0; at < limit; ) {
    const byte = bytes[at];
    at = byte === QUOTE ? endOfString(bytes, at) : at + 1;
    if (opensContainer(byte)) depth++;
    else if (closes(byte) && --depth === 0) return at;
  }
  return -1;
}

const SHORT_ESCAPES = '"\\bfnrt';
const SHORT_ESCAPED = '"\\\b\f\n\r\t';

/** The byte that a backslash and this letter stand for, or -1. */
export function escapedBy(letter: number): number {
  const index = SHORT_ESCAPES.indexOf(String.fromCharCode(letter));
  return index < 0 ? -1 : SHORT_ESCAPED.charCodeAt(index);
}

export const needsEscape = (byte: number): boolean => byte < 0x20 || byte === QUOTE || byte === BACKSLASH;

export function escapeOf(byte: number): string {
  const index = SHORT_ESCAPED.indexOf(String.fromCharCode(byte));
  return index < 0 ? `\\u${byte.toString(16).padStart(4, '0')}` : `\\${SHORT_ESCAPES[index]}`;
}

/** The UTF-8 bytes that a string's text stands for. They are borrowed from it unless it has escapes. */
export function unquote(text: Slice): Slice {
  const { bytes } = text;
  const end = text.end - 1;
  let at = text.start + 1;
  while (at < end && bytes[at] !== BACKSLASH) at++;
  if (at === end) return text.range(1, text.length - 1);
  const plain = Slice.allocate(text.length);
  plain.end = 0;
  for (at = text.start + 1; at < end; at++) {
    let byte = bytes[at];
    if (byte === BACKSLASH && bytes[++at] === LETTER_U) {
      byte = Number.parseInt(bytes.toString('latin1', at + 1, at + 5), 16);
      at += 4;
    } else if (byte === BACKSLASH) byte = escapedBy(bytes[at]);
    plain.bytes[plain.end++] = byte;
  }
  return plain;
}
