import type { Slice } from '../../bytes/slice.ts';
import { type Hash128, xxh128 } from '../../bytes/xxh3/hash-128.ts';

const rotateLeft = (value: bigint): bigint => (value << 1n) | (value >> 63n);

/** The field's length stands between it and its value, so that `ab` `c` differs from `a` `bc`. */
function hashPair(field: Slice, value: Slice): Hash128 {
  const joined = Buffer.allocUnsafe(field.length + 8 + value.length);
  field.bytes.copy(joined, 0, field.start, field.end);
  joined.writeBigUInt64LE(BigInt(field.length), field.length);
  value.bytes.copy(joined, field.length + 8, value.start, value.end);
  return xxh128(joined);
}

/**
 * The iid that IDMPAUTO gives an entry: 16 bytes in latin1, which do not depend on the order of its fields. They are the
 * same as Redis's, so a duplicate is still known after the data has crossed to or from it.
 */
export function contentIid(items: readonly Slice[]): string {
  let [sumLow, sumHigh, xorLow, xorHigh] = [0n, 0n, 0n, 0n];
  for (let i = 0; i < items.length; i += 2) {
    const [low, high] = hashPair(items[i], items[i + 1]);
    sumLow += low;
    sumHigh += high;
    xorLow ^= low;
    xorHigh ^= high;
  }
  const iid = Buffer.allocUnsafe(16);
  iid.writeBigUInt64LE(BigInt.asUintN(64, sumLow ^ rotateLeft(xorHigh)));
  iid.writeBigUInt64LE(BigInt.asUintN(64, sumHigh ^ rotateLeft(xorLow)), 8);
  return iid.toString('latin1');
}
