import { Slice } from '../../bytes/slice.ts';

/** An integer is a bigint, from -2^63 to 2^64 - 1. A float is a number, even if it is whole. */
export type JsonNumber = bigint | number;

/** The shortest digits that read back the same: `1.0`, `0.00001`, `1e-6`, `1e16`. */
export function formatFloat(value: number): string {
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const size = Math.abs(value);
  if (size < 1e-5 || size >= 1e16) return value.toExponential().replace('+', '');
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

export const formatNumber = (value: JsonNumber): string =>
  typeof value === 'bigint' ? String(value) : formatFloat(value);

export const numberText = (value: JsonNumber): Slice => Slice.from(formatNumber(value));
