import type { Int64, UInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';

// Redis starts a new node by the size of the last one's listpack, and `~` trims whole nodes. To trim the same entries,
// we reckon what each node would take there.

/** A listpack's header and end mark. */
export const LISTPACK_FRAME_BYTES = 7;

export function integerBytes(value: Int64): number {
  if (value >= 0 && value < 128) return 2;
  if (value >= -(2 ** 12) && value < 2 ** 12) return 3;
  if (value >= -(2 ** 15) && value < 2 ** 15) return 4;
  if (value >= -(2 ** 23) && value < 2 ** 23) return 5;
  return value >= -(2 ** 31) && value < 2 ** 31 ? 6 : 10;
}

/** The size of a difference, which wraps around at 64 bits. */
export const differenceBytes = (value: UInt64, base: UInt64): number =>
  integerBytes(
    typeof value === 'number' && typeof base === 'number'
      ? value - base
      : BigInt.asIntN(64, BigInt(value) - BigInt(base)),
  );

export function stringBytes(item: Slice): number {
  const integer = item.toInteger();
  if (integer !== undefined) return integerBytes(integer);
  const { length } = item;
  const encoded = length + (length < 64 ? 1 : length < 4096 ? 2 : 5);
  return encoded + backLengthBytes(encoded);
}

function backLengthBytes(length: number): number {
  if (length < 2 ** 7) return 1;
  if (length < 2 ** 14 - 1) return 2;
  if (length < 2 ** 21 - 1) return 3;
  return length < 2 ** 28 - 1 ? 4 : 5;
}
