import { toUInt64, UINT64_MAX, type UInt64 } from '../../base/int64.ts';

// An index is a `number` wherever that is exact and a `bigint` only beyond, so equal indexes are `===`.

/** One less than the largest 64-bit number, so that an array's length has 64 bits too. */
export const MAX_INDEX = UINT64_MAX - 1n;

/** `step` may be negative. The result may lie beyond `MAX_INDEX`. */
export function plus(index: UInt64, step: UInt64): UInt64 {
  if (typeof index === 'number' && typeof step === 'number' && Number.isSafeInteger(index + step)) return index + step;
  return toUInt64(BigInt(index) + BigInt(step));
}

export const remainder = (index: UInt64, divisor: UInt64): UInt64 =>
  typeof index === 'number' && typeof divisor === 'number'
    ? index % divisor
    : toUInt64(BigInt(index) % BigInt(divisor));

/** Rounded down. The divisor is a power of two. */
export const quotient = (index: UInt64, divisor: number): UInt64 =>
  typeof index === 'number' ? Math.floor(index / divisor) : toUInt64(index / BigInt(divisor));

export const product = (index: UInt64, factor: number): UInt64 => toUInt64(BigInt(index) * BigInt(factor));

export const inOrder = (a: UInt64, b: UInt64): [low: UInt64, high: UInt64] => (a <= b ? [a, b] : [b, a]);

/** How many indexes lie from one to the other, both included. It is rounded beyond 2^53. */
export const spanOf = (a: UInt64, b: UInt64): number => Math.abs(Number(plus(a, -b))) + 1;
