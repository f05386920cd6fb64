// Loitsch's Grisu2, by which Redis prints doubles. Its digits always read back as the same double, but about one time
// in a thousand they are not the shortest or nearest ones, which JavaScript prints.

/** `digits` times ten to the power of `exponent`. */
export interface Decimal {
  readonly digits: string;
  readonly exponent: number;
}

/** `significand` times two to the power of `exponent`. */
interface Binary {
  readonly significand: bigint;
  readonly exponent: number;
}

const HIDDEN_BIT = 1n << 52n;
// The powers of ten by which a value is scaled, and the binary exponents that the product may have.
const FIRST_POWER = -348;
const POWER_STEP = 8;
const POWER_COUNT = 87;
const LOWEST_EXPONENT = -60;
const HIGHEST_EXPONENT = -32;

const bitLength = (value: bigint): number => value.toString(2).length;

/** The exact parts of a finite double that is not negative. */
export function toBinary(value: number): Binary {
  const [bits] = new BigUint64Array(Float64Array.of(value).buffer);
  const biased = Number(bits >> 52n);
  const fraction = bits & (HIDDEN_BIT - 1n);
  return { significand: biased === 0 ? fraction : fraction | HIDDEN_BIT, exponent: Math.max(biased, 1) - 1075 };
}

const exponentOfPower = (power: number): number => Math.floor(power * Math.log2(10)) - 63;

/** Ten to the given power, rounded to 64 bits. */
function powerOfTen(power: number): Binary {
  const exponent = exponentOfPower(power);
  const ten = 10n ** BigInt(Math.abs(power));
  const doubled = power < 0 ? (1n << BigInt(1 - exponent)) / ten : ten << BigInt(1 - exponent);
  return { significand: (doubled + 1n) >> 1n, exponent };
}

/** Two powers can both fit, so where the search starts affects the digits. */
function choosePower(exponent: number): number {
  const estimate = Math.trunc(-(exponent + POWER_COUNT) * Math.log10(2));
  let power = FIRST_POWER + Math.trunc((estimate - FIRST_POWER) / POWER_STEP) * POWER_STEP;
  while (exponent + exponentOfPower(power) + 64 < LOWEST_EXPONENT) power += POWER_STEP;
  while (exponent + exponentOfPower(power) + 64 > HIGHEST_EXPONENT) power -= POWER_STEP;
  return power;
}

/** The digits of a positive, finite double. */
export function grisu2(value: number): Decimal {
  const { significand, exponent } = toBinary(value);
  const shift = 64 - bitLength(significand);
  const middle = significand << BigInt(shift);
  const halfGap = 1n << BigInt(shift - 1);
  const power = choosePower(exponent - shift);
  const factor = powerOfTen(power);
  const scale = (term: bigint): bigint => (term * factor.significand + (1n << 63n)) >> 64n;
  const low = scale(middle - (significand === HIDDEN_BIT ? halfGap / 2n : halfGap)) + 1n;
  const high = scale(middle + halfGap) - 1n;
  const one = 1n << BigInt(shift - exponent - factor.exponent - 64);
  const decimal = shortestBetween(low, scale(middle), high, one);
  return { digits: decimal.digits, exponent: decimal.exponent - power };
}

/** The decimal with the fewest digits from `low` to `high` that is nearest to `target`, all in units of 1 / `one`. */
function shortestBetween(low: bigint, target: bigint, high: bigint, one: bigint): Decimal {
  let exponent = 9;
  let step = one * 10n ** 9n;
  let magnification = 1n;
  const reaches = (): boolean => {
    const slack = (high - low) * magnification - ((high * magnification) % step);
    return exponent >= 0 ? slack >= 0n : slack > 0n;
  };
  while (!reaches()) {
    if (exponent-- > 0) step /= 10n;
    else magnification *= 10n;
  }
  let digits = (high * magnification) / step;
  const lowerIsNearer = (): boolean => (2n * digits - 1n) * step > 2n * target * magnification;
  while ((digits - 1n) * step >= low * magnification && lowerIsNearer()) digits--;
  return { digits: String(digits), exponent };
}
