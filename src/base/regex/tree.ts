// A regular expression as a tree over bytes. A parser for each syntax builds one, and `Matcher` runs it.

import { RespiteError } from '../errors.ts';

/** Which of the 256 bytes belong: 1 at the place of each. */
export type ByteSet = Uint8Array;

/** Stands for the byte before the start of the text, and for the one after its end. */
export const NO_BYTE = -1;

/** A condition on a place in the text, such as `^`, given the bytes on either side of it. */
export type Boundary = (before: number, after: number) => boolean;

export type RegexTree =
  | { readonly kind: 'byte'; readonly set: ByteSet }
  | { readonly kind: 'boundary'; readonly holds: Boundary }
  | { readonly kind: 'sequence'; readonly parts: readonly RegexTree[] }
  | { readonly kind: 'choice'; readonly parts: readonly RegexTree[] }
  | { readonly kind: 'repeat'; readonly part: RegexTree; readonly min: number; readonly max: number };

/** A pattern that is malformed, or that would cost too much. The message gives only the cause. */
export class RegexError extends RespiteError {
  override name = 'RegexError';
}

/** The set of the ranges that `ends` gives by their first and last characters: `'azAZ'` is the letters. */
export function byteRanges(ends: string): ByteSet {
  const set = new Uint8Array(256);
  for (let at = 0; at < ends.length; at += 2) set.fill(1, ends.charCodeAt(at), ends.charCodeAt(at + 1) + 1);
  return set;
}

export const complementOf = (set: ByteSet): ByteSet => set.map((member) => 1 - member);

/** Adds the other case of each ASCII letter in the set. */
export function withBothCases(set: ByteSet): ByteSet {
  const both = set.slice();
  for (let upper = 65, lower = 97; upper <= 90; upper++, lower++) both[upper] = both[lower] = set[upper] | set[lower];
  return both;
}
