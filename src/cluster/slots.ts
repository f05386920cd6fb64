import { Slice } from '../bytes/slice.ts';

export const SLOT_COUNT = 16384;

const OPENING_BRACE = 123;
const CLOSING_BRACE = 125;

/** A run of hash slots, both ends included. */
export interface SlotRange {
  readonly first: number;
  readonly last: number;
}

/** CRC-16/XMODEM. Its polynomial, x^16 + x^12 + x^5 + 1, is so sparse that a byte takes three shifts and no table. */
function checksum(bytes: Buffer, start: number, end: number): number {
  let sum = 0;
  for (let at = start; at < end; at++) {
    let top = (sum >> 8) ^ bytes[at];
    top ^= top >> 4;
    sum = ((sum << 8) ^ (top << 12) ^ (top << 5) ^ top) & 0xffff;
  }
  return sum;
}

function indexOf(byte: number, bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] !== byte) at++;
  return at;
}

/**
 * Only a key's tag counts, if it has one: what stands between its first `{` and the next `}`, unless that is nothing.
 * The `cluster-key-slot` package looks on after an empty tag, and so disagrees with Redis on keys such as `{}{a}`.
 */
export function slotOf({ bytes, start, end }: Slice): number {
  const tagStart = indexOf(OPENING_BRACE, bytes, start, end) + 1;
  const tagEnd = indexOf(CLOSING_BRACE, bytes, tagStart, end);
  const hasTag = tagEnd < end && tagEnd > tagStart;
  return (hasTag ? checksum(bytes, tagStart, tagEnd) : checksum(bytes, start, end)) % SLOT_COUNT;
}

/** The one slot of all keys that a pattern can name. Undefined if a wildcard could change it. */
export function slotOfPattern(pattern: string): number | undefined {
  const fixedPart = pattern.split(/[*?[\\]/, 1)[0];
  return fixedPart === pattern || /^[^{]*\{[^}]+\}/.test(fixedPart) ? slotOf(Slice.from(fixedPart)) : undefined;
}

/** The share of one of `count` equal parts, rounded as `redis-cli --cluster create` does. */
export function shareOf(index: number, count: number): SlotRange {
  const startOf = (part: number): number => Math.round((part * SLOT_COUNT) / count);
  return { first: startOf(index), last: startOf(index + 1) - 1 };
}

export const slotsIn = ({ first, last }: SlotRange): number[] =>
  Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
