/** A signed 64-bit integer: a `number` wherever that is exact, a `bigint` only beyond. Both compare with `<`. */
export type Int64 = number | bigint;

export const INT64_MAX = 2n ** 63n - 1n;
export const INT64_MIN = -(2n ** 63n);

/** The canonical form of `value`, or undefined when it does not fit in 64 bits. */
export function toInt64(value: bigint): Int64 | undefined {
  if (value < INT64_MIN || value > INT64_MAX) return undefined;
  const rounded = Number(value);
  return Number.isSafeInteger(rounded) ? rounded : value;
}

/** The exact sum, or undefined on overflow. */
export function addInt64(a: Int64, b: Int64): Int64 | undefined {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return toInt64(BigInt(a) + BigInt(b));
}

/** The exact product, or undefined on overflow. */
export function multiplyInt64(a: Int64, b: Int64): Int64 | undefined {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a * b)) return a * b;
  return toInt64(BigInt(a) * BigInt(b));
}

/** An unsigned 64-bit integer: a `number` wherever that is exact, a `bigint` only beyond. Both compare with `<`. */
export type UInt64 = number | bigint;

export const UINT64_MAX = 2n ** 64n - 1n;

export const toUInt64 = (value: bigint): UInt64 => (value <= Number.MAX_SAFE_INTEGER ? Number(value) : value);
