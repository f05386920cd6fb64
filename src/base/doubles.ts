import { productError } from './exact-product.ts';
import { type Decimal, grisu2, toBinary } from './grisu.ts';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INFINITE = /^[+-]?inf(?:inity)?$/i;
const HEXADECIMAL = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;

/** Up to here Redis prints a whole number with all its digits. */
const LARGEST_PLAIN_INTEGER = 2 ** 62;
/** All that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Reads a float argument. Undefined for anything else, and for a number too large or too small for a double. */
export function parseDouble(text: string): number | undefined {
  if (!DECIMAL.test(text)) return parseInfinity(text) ?? parseHexadecimal(text);
  const value = Number(text);
  const underflows = value === 0 && /^[^e]*[1-9]/i.test(text);
  return Number.isFinite(value) && !underflows ? value : undefined;
}

/** The text as C sees it. */
export function untilZeroByte(text: string): string {
  const end = text.indexOf('\0');
  return end < 0 ? text : text.slice(0, end);
}

/**
 * Reads one end of a score range, for which Redis has other rules: the text ends at a zero byte, an empty one is 0, and
 * a number out of range becomes infinite or 0. Only a `loose` one may be hexadecimal, or begin with white space.
 */
export function parseRangeDouble(text: string, loose = false): number | undefined {
  const whole = untilZeroByte(text);
  if (whole === '') return 0;
  const number = loose ? whole.replace(/^[\t-\r ]+/, '') : whole;
  if (DECIMAL.test(number)) return Number(number);
  return parseInfinity(number) ?? (loose ? parseHexadecimal(number, true) : undefined);
}

function parseInfinity(text: string): number | undefined {
  if (!INFINITE.test(text)) return undefined;
  return text.startsWith('-') ? -Infinity : Infinity;
}

function fromFirstNonZero(digits: string): string {
  const first = digits.search(/[^0]/);
  return first < 0 ? '' : digits.slice(first);
}

function parseHexadecimal(text: string, saturates = false): number | undefined {
  const match = HEXADECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', power = '0'] = match;
  // The two parts are never joined, because that would copy an argument of any size onto the JavaScript heap.
  const high = fromFirstNonZero(whole);
  const low = high === '' ? fromFirstNonZero(fraction) : fraction;
  if (high === '' && low === '') return sign === '-' ? -0 : 0;
  // Beyond 16 digits, all that matters to rounding is whether any is not zero.
  const fromLow = Math.max(16 - high.length, 0);
  const inexact = /[^0]/.test(high.slice(16)) || /[^0]/.test(low.slice(fromLow));
  const kept = high.slice(0, 16) + low.slice(0, fromLow) + (inexact ? '1' : '0');
  const dropped = high.length + low.length - kept.length;
  const value = roundToDouble(BigInt(`0x${kept}`), Number(power) + 4 * (dropped - fraction.length));
  if (!saturates && (value === 0 || value === Infinity)) return undefined;
  return sign === '-' ? -value : value;
}

/** The double nearest to `significand` times two to the power of `exponent`, the even one of two. */
function roundToDouble(significand: bigint, exponent: number): number {
  const magnitude = significand.toString(2).length + exponent;
  if (magnitude > 1024) return Infinity;
  if (magnitude < -1074) return 0;
  const unit = Math.max(magnitude - 53, -1074);
  const dropped = BigInt(unit - exponent);
  const kept = significand >> dropped;
  const roundsUp = dropped > 0n && (significand - (kept << dropped)) * 2n + (kept & 1n) > 1n << dropped;
  return Number(roundsUp ? kept + 1n : kept) * 2 ** unit;
}

/** Prints a double as Redis does in replies. */
export function formatDouble(value: number): string {
  if (Number.isSafeInteger(value)) return Object.is(value, -0) ? '-0' : String(value);
  if (Number.isNaN(value)) return 'nan';
  return value < 0 ? `-${formatMagnitude(-value)}` : formatMagnitude(value);
}

/** `formatDouble` without its plain form for large integers, as in DEBUG DIGEST. */
export function formatShortest(value: number): string {
  if (!Number.isInteger(value) || value === 0) return formatDouble(value);
  return (value < 0 ? '-' : '') + layOut(grisu2(Math.abs(value)));
}

function formatMagnitude(value: number): string {
  if (value === Infinity) return 'inf';
  if (Number.isInteger(value)) return value <= LARGEST_PLAIN_INTEGER ? String(BigInt(value)) : layOut(grisu2(value));
  if (value < 1e-6) return layOut(grisu2(value));
  const text = String(value);
  const places = text.length - text.indexOf('.') - 1;
  if (!isClearCut(value, places)) return layOut(grisu2(value));
  if (places < 7 || (value >= 1e-3 && value < 1e4)) return text;
  return layOut({ digits: text.replace('.', '').replace(/^0+/, ''), exponent: -places });
}

/**
 * Whether Grisu2, which is slow here, is sure to find the same `places` decimals as JavaScript. It errs by less than a
 * hundredth of the way to the next double, so it can differ only that near to a rounding boundary or to a tie.
 */
function isClearCut(value: number, places: number): boolean {
  if (places >= POWERS_OF_TEN.length) return false;
  const scale = POWERS_OF_TEN[places];
  const scaled = value * scale;
  const offset = scaled - Math.round(scaled) + productError(value, scale);
  const distance = Math.abs(offset - Math.round(offset));
  const gapBelow = value - (value - value * 2 ** -53);
  const reach = (gapBelow / 2) * scale;
  return distance < reach * 0.99 && 0.5 - distance > reach * 0.01;
}

function layOut({ digits, exponent }: Decimal): string {
  const point = digits.length + exponent;
  const magnitude = Math.abs(point - 1);
  if (exponent >= 0 && exponent < 8) return digits + '0'.repeat(exponent);
  if (exponent < 0 && (exponent > -7 || magnitude < 4)) return withPoint(digits, point);
  return `${withPoint(digits, 1)}e${point > 0 ? '+' : '-'}${magnitude}`;
}

/** The digits with a decimal point after `point` of them, padded with zeros. */
function withPoint(digits: string, point: number): string {
  if (point <= 0) return `0.${'0'.repeat(-point)}${digits}`;
  return point >= digits.length ? digits.padEnd(point, '0') : `${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** Prints a double as C's `%.17g` does. */
export function formatSeventeenDigits(value: number): string {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return formatDouble(value);
  if (value < 0) return `-${formatSeventeenDigits(-value)}`;
  const power = Number(value.toExponential(16).split('e')[1]);
  const digits = String(scaleExactly(value, 16 - power)).replace(/0+$/, '');
  if (power >= -4 && power < 17) return withPoint(digits, power + 1);
  return `${withPoint(digits, 1)}e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
}

/** Prints a double as C's `%f` does. */
export function formatSixDecimals(value: number): string {
  if (!Number.isFinite(value)) return formatDouble(value);
  const digits = String(scaleExactly(Math.abs(value), 6)).padStart(7, '0');
  return (value < 0 || Object.is(value, -0) ? '-' : '') + withPoint(digits, digits.length - 6);
}

/** Prints a finite double rounded to 17 decimals, without zeros at the end of those. */
export function formatSeventeenDecimals(value: number): string {
  const digits = String(scaleExactly(Math.abs(value), 17)).padStart(18, '0');
  const magnitude = withPoint(digits, digits.length - 17).replace(/\.?0*$/, '');
  return value < 0 && magnitude !== '0' ? `-${magnitude}` : magnitude;
}

/** The integer nearest to `value` times ten to the given power. A tie goes to the even one, unlike in `toFixed`. */
function scaleExactly(value: number, power: number): bigint {
  const { significand, exponent } = toBinary(value);
  const numerator = (significand << BigInt(Math.max(exponent, 0))) * 10n ** BigInt(Math.max(power, 0));
  const denominator = (1n << BigInt(Math.max(-exponent, 0))) * 10n ** BigInt(Math.max(-power, 0));
  const quotient = numerator / denominator;
  return (numerator % denominator) * 2n + (quotient & 1n) > denominator ? quotient + 1n : quotient;
}
