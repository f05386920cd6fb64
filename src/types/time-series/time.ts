import type { Int64 } from '../../base/int64.ts';

// A timestamp has 63 bits. Nearly all fit in a JavaScript number, so these functions use bigints only where they must.

const TWO_TO_32 = 2 ** 32;
const SAFE_HIGH_WORDS = 2 ** 21;

export function exact(value: bigint): Int64 {
  const rounded = Number(value);
  return Number.isSafeInteger(rounded) ? rounded : value;
}

export function plus(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return exact(BigInt(a) + BigInt(b));
}

export function minus(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a - b)) return a - b;
  return exact(BigInt(a) - BigInt(b));
}

export const half = (a: Int64): Int64 => (typeof a === 'number' ? Math.floor(a / 2) : exact(a / 2n));
export const earlier = (a: Int64, b: Int64): Int64 => (a < b ? a : b);
export const later = (a: Int64, b: Int64): Int64 => (a > b ? a : b);

/** Buckets of one duration, of which one starts at `alignment`. */
export interface Grid {
  readonly duration: Int64;
  readonly alignment: Int64;
}

/** The first bucket can start below 0. */
export function bucketStart({ duration, alignment }: Grid, time: Int64): Int64 {
  const offset = minus(time, alignment);
  const rest =
    typeof offset === 'number' && typeof duration === 'number'
      ? offset % duration
      : exact(BigInt(offset) % BigInt(duration));
  return minus(time, rest < 0 ? plus(rest, duration) : rest);
}

export function readTime(view: DataView, at: number): Int64 {
  const high = view.getUint32(at + 4, true);
  return high < SAFE_HIGH_WORDS ? high * TWO_TO_32 + view.getUint32(at, true) : view.getBigUint64(at, true);
}

export function writeTime(view: DataView, at: number, time: Int64): void {
  if (typeof time === 'bigint') view.setBigUint64(at, time, true);
  else {
    view.setUint32(at, time >>> 0, true);
    view.setUint32(at + 4, time / TWO_TO_32, true);
  }
}
