// AROP computes in C's long double. That is slow to imitate, so an integer stays a `number` for as long as it is exact.

import { INT64_MAX, INT64_MIN } from '../../base/int64.ts';
import { addLongDoubles, isFiniteLongDouble, type LongDouble, parseLongDouble } from '../../base/long-double.ts';
import type { Slice } from '../../bytes/slice.ts';
import { heldDouble } from '../../types/array/doubles.ts';

/** A `number` is a safe integer, or the negative zero that a LongDouble lacks. */
export type Numeric = number | LongDouble;

const PRINTED_DIGITS = 17;
/** No longer text is a long double, so it need not be made a string. */
const LONGEST_TEXT = 5120;
const MINUS = 45;

function widen(value: Numeric): LongDouble {
  if (typeof value !== 'number') return value;
  let [scaled, exponent] = [value, 0];
  for (; !Number.isInteger(scaled); exponent--) scaled *= 2;
  return { significand: BigInt(scaled), exponent };
}

/** Undefined for an element that is no number. */
export function numericOf(element: Slice): Numeric | undefined {
  const integer = element.toInteger();
  if (typeof integer === 'number') return integer;
  if (element.length > LONGEST_TEXT) return undefined;
  const double = heldDouble(element);
  const value = double === undefined ? parseLongDouble(element.toString()) : widen(double);
  if (value?.significand !== 0n) return value;
  return element.at(0) === MINUS ? -0 : 0;
}

export function add(a: Numeric, b: Numeric): Numeric {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return addLongDoubles(widen(a), widen(b));
}

export function isBelow(a: Numeric, b: Numeric): boolean {
  if (typeof a === 'number' && typeof b === 'number') return a < b;
  const { significand, exponent } = widen(b);
  return addLongDoubles(widen(a), { significand: -significand, exponent }).significand < 0n;
}

/** Drops the fraction. Undefined for a number beyond 64 bits. */
export function truncate(value: Numeric): bigint | undefined {
  if (typeof value === 'number') return BigInt(value);
  const [lowest, highest] = [INT64_MIN, INT64_MAX].map((significand) => ({ significand, exponent: 0 }));
  if (isBelow(value, lowest) || isBelow(highest, value)) return undefined;
  const { significand, exponent } = value;
  return exponent >= 0 ? significand << BigInt(exponent) : significand / (1n << BigInt(-exponent));
}

/** The leading digits of a positive number, rounded half to even, and the power of ten of the first. */
function roundedDigits(significand: bigint, exponent: number): { digits: string; power: number } {
  const exact = String(exponent >= 0 ? significand << BigInt(exponent) : significand * 5n ** BigInt(-exponent));
  const kept = BigInt(exact.slice(0, PRINTED_DIGITS).padEnd(PRINTED_DIGITS, '0'));
  const dropped = exact.slice(PRINTED_DIGITS);
  const roundsUp = /^50*$/.test(dropped) ? kept % 2n === 1n : dropped > '5';
  const digits = String(roundsUp ? kept + 1n : kept);
  const power = exact.length - 1 + Math.min(exponent, 0) + digits.length - PRINTED_DIGITS;
  return { digits: digits.replace(/0+$/, ''), power };
}

const withPoint = (digits: string, point: number): string =>
  point >= digits.length ? digits.padEnd(point, '0') : `${digits.slice(0, point)}.${digits.slice(point)}`;

/** Prints as C's `%.17Lg` does. */
export function formatNumeric(value: Numeric): string {
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  const { significand, exponent } = value;
  if (significand < 0n) return `-${formatNumeric({ significand: -significand, exponent })}`;
  if (!isFiniteLongDouble(value)) return significand === 0n ? 'nan' : 'inf';
  if (significand === 0n) return '0';
  const { digits, power } = roundedDigits(significand, exponent);
  if (power >= 0 && power < PRINTED_DIGITS) return withPoint(digits, power + 1);
  if (power < 0 && power >= -4) return `0.${'0'.repeat(-power - 1)}${digits}`;
  return `${withPoint(digits, 1)}e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
}
