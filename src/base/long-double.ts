/**
 * The x87 80-bit float in which Redis computes INCRBYFLOAT and HINCRBYFLOAT. A finite one is exactly
 * `significand * 2 ** exponent`. Zero has no sign here, because Redis never prints one.
 */
export interface LongDouble {
  readonly significand: bigint;
  /** `Infinity` for an infinite number, whose significand is its sign, or 0 for NaN. */
  readonly exponent: number;
}

const PRECISION = 64;
/** The exponent of the smallest subnormal number. */
const LOWEST_EXPONENT = -16445;
/** Every finite number is below 2 to this power. */
const OVERFLOW_EXPONENT = 16384;
/** Redis's limit. It also bounds the size of every integer below. */
const LONGEST_TEXT = 5119;
/** No digits that fit in the longest text bring a number with a larger written exponent back into range. */
const LARGEST_POWER = { decimal: 10_100, binary: 37_000 };
const PRINTED_DECIMALS = 17;

const ZERO: LongDouble = { significand: 0n, exponent: 0 };

export const LARGEST_LONG_DOUBLE: LongDouble = {
  significand: 2n ** BigInt(PRECISION) - 1n,
  exponent: OVERFLOW_EXPONENT - PRECISION,
};

const INFINITE = /^inf(?:inity)?$/i;
const DECIMAL = /^(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const HEXADECIMAL = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;

const magnitudeOf = (value: bigint): bigint => (value < 0n ? -value : value);

function bitLength(magnitude: bigint): number {
  const digits = magnitude.toString(16);
  return (digits.length - 1) * 4 + 32 - Math.clz32(Number.parseInt(digits[0], 16));
}

/** `magnitude / 2 ** bits` to the nearest integer, a tie going to the even one. */
function shiftRounding(magnitude: bigint, bits: number): bigint {
  if (bits <= 0) return magnitude << BigInt(-bits);
  const shift = BigInt(bits);
  const odd = (magnitude >> shift) & 1n;
  return (magnitude + (1n << (shift - 1n)) - 1n + odd) >> shift;
}

/** The long double nearest to `exact * 2 ** exponent`. */
function nearest(exact: bigint, exponent: number): LongDouble {
  const sign = exact < 0n ? -1n : 1n;
  const magnitude = magnitudeOf(exact);
  const dropped = Math.max(0, bitLength(magnitude) - PRECISION, LOWEST_EXPONENT - exponent);
  const kept = shiftRounding(magnitude, dropped);
  if (kept === 0n) return ZERO;
  if (bitLength(kept) + exponent + dropped > OVERFLOW_EXPONENT) return { significand: sign, exponent: Infinity };
  return { significand: sign * kept, exponent: exponent + dropped };
}

function fromDecimal(digits: bigint, power: number): LongDouble {
  if (power >= 0) return nearest(digits * 5n ** BigInt(power), power);
  const divisor = 5n ** BigInt(-power);
  const spareBits = Math.max(0, PRECISION + 2 + bitLength(divisor) - bitLength(digits));
  const dividend = digits << BigInt(spareBits);
  // One more bit records a remainder, so that a quotient just above a tie is not taken for the tie.
  const inexact = dividend % divisor === 0n ? 0n : 1n;
  return nearest(((dividend / divisor) << 1n) | inexact, power - spareBits - 1);
}

function parseUnsigned(text: string): LongDouble | undefined {
  if (INFINITE.test(text)) return { significand: 1n, exponent: Infinity };
  const decimal = DECIMAL.exec(text);
  const parts = decimal ?? HEXADECIMAL.exec(text);
  if (!parts) return undefined;
  const [, whole, fraction = '', powerText = '0'] = parts;
  const digits = BigInt(`${decimal ? '' : '0x'}${whole}${fraction}`);
  if (digits === 0n) return ZERO;
  const power = Number(powerText);
  if (Math.abs(power) > LARGEST_POWER[decimal ? 'decimal' : 'binary']) return undefined;
  const value = decimal ? fromDecimal(digits, power - fraction.length) : nearest(digits, power - 4 * fraction.length);
  return value !== ZERO && isFiniteLongDouble(value) ? value : undefined;
}

/** Reads a decimal, hexadecimal or infinite number. Undefined for anything else, and for one too large or too small. */
export function parseLongDouble(text: string): LongDouble | undefined {
  if (text.length > LONGEST_TEXT) return undefined;
  const negative = text[0] === '-';
  const value = parseUnsigned(negative || text[0] === '+' ? text.slice(1) : text);
  return value && negative ? negateLongDouble(value) : value;
}

export const isFiniteLongDouble = (value: LongDouble): boolean => value.exponent !== Infinity;

export const negateLongDouble = ({ significand, exponent }: LongDouble): LongDouble => ({
  significand: -significand,
  exponent,
});

/** Negative if `a` is the lower, and 0 if they are equal. */
export const compareLongDoubles = (a: LongDouble, b: LongDouble): number =>
  Math.sign(Number(addLongDoubles(a, negateLongDouble(b)).significand));

export function addLongDoubles(a: LongDouble, b: LongDouble): LongDouble {
  if (isFiniteLongDouble(a) !== isFiniteLongDouble(b)) return isFiniteLongDouble(a) ? b : a;
  if (!isFiniteLongDouble(a)) return a.significand === b.significand ? a : { significand: 0n, exponent: Infinity };
  const exponent = Math.min(a.exponent, b.exponent);
  const aligned = (value: LongDouble): bigint => value.significand << BigInt(value.exponent - exponent);
  return nearest(aligned(a) + aligned(b), exponent);
}

/** Prints without an exponent, rounded to 17 decimals, and without zeros at the end of those. */
export function formatLongDouble(value: LongDouble): string {
  const { significand, exponent } = value;
  const sign = significand < 0n ? '-' : '';
  if (!isFiniteLongDouble(value)) return significand === 0n ? 'nan' : `${sign}inf`;
  const scaled = shiftRounding(magnitudeOf(significand) * 10n ** BigInt(PRINTED_DECIMALS), -exponent);
  if (scaled === 0n) return '0';
  const digits = scaled.toString().padStart(PRINTED_DECIMALS + 1, '0');
  const fraction = digits.slice(-PRINTED_DECIMALS).replace(/0+$/, '');
  return `${sign}${digits.slice(0, -PRINTED_DECIMALS)}${fraction && '.'}${fraction}`;
}
