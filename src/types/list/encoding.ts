import type { Slice } from '../../bytes/slice.ts';

// Our lists have one layout. These rules only tell whether Redis would report `listpack` or `quicklist` after the same
// commands.

const LISTPACK_OVERHEAD = 7;
/** Where the limit is a count, this limit on bytes holds too. */
const SAFETY_BYTES = 8192;

function integerBytes(value: number): number {
  if (value >= 0 && value < 128) return 1;
  const magnitude = value < 0 ? -value - 1 : value;
  if (magnitude < 2 ** 12) return 2;
  if (magnitude < 2 ** 15) return 3;
  if (magnitude < 2 ** 23) return 4;
  return magnitude < 2 ** 31 ? 5 : 9;
}

/** The bytes that an item takes in a listpack. Exact up to 16 KiB, where it may be three short. */
export function listpackWeight(item: Slice): number {
  const value = item.toInteger();
  if (value !== undefined) return integerBytes(Number(value)) + 1;
  const { length } = item;
  const encoded = length + (length < 64 ? 1 : length < 4096 ? 2 : 5);
  return encoded + (encoded < 128 ? 1 : 2);
}

/** Whether items fit in `share` of what `list-max-listpack-size` allows. */
export function fitsListpack(limit: number, count: number, weight: number, share = 1): boolean {
  const bytes = LISTPACK_OVERHEAD + weight;
  if (limit >= 0) return count <= Math.max(1, limit) * share && bytes <= SAFETY_BYTES;
  return bytes <= (2048 << Math.min(-limit, 5)) * share;
}
