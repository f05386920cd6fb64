// The types that FPHA can give an array of floats. Such an array holds each item's exact value, like any other. Its type
// decides how the whole array prints, how arithmetic rounds, and how it stands in an RDB file.

export interface FloatType {
  /** As FPHA spells it. */
  readonly keyword: string;
  /** As errors spell it. */
  readonly name: string;
  /** The byte that opens such an array in canonical text. */
  readonly opening: number;
  readonly exponentBits: number;
  readonly fractionBits: number;
}

export const FP16: FloatType = { keyword: 'FP16', name: 'F16', opening: 1, exponentBits: 5, fractionBits: 10 };
export const BF16: FloatType = { keyword: 'BF16', name: 'BF16', opening: 2, exponentBits: 8, fractionBits: 7 };
export const FP32: FloatType = { keyword: 'FP32', name: 'F32', opening: 3, exponentBits: 8, fractionBits: 23 };
export const FP64: FloatType = { keyword: 'FP64', name: 'F64', opening: 4, exponentBits: 11, fractionBits: 52 };
/** Narrowest first. */
export const FLOAT_TYPES: readonly FloatType[] = [FP16, BF16, FP32, FP64];

const MOST_DECIMALS = 100;

export const floatTypeOf = (opening: number): FloatType | undefined => FLOAT_TYPES.at(opening - 1);

const biasOf = (type: FloatType): number => 2 ** (type.exponentBits - 1) - 1;

/** The power of two at or below `size`, or the type's lowest. */
function exponentIn(type: FloatType, size: number): number {
  const guess = Math.floor(Math.log2(size));
  return Math.max(2 ** guess > size ? guess - 1 : guess, 1 - biasOf(type));
}

/** The nearest value of the type, with ties to even. It is infinite if `value` is out of range. */
export function roundTo(type: FloatType, value: number): number {
  if (type === FP64 || value === 0) return value;
  if (type === FP32) return Math.fround(value);
  const size = Math.abs(value);
  const step = 2 ** (exponentIn(type, size) - type.fractionBits);
  let steps = Math.round(size / step);
  if (steps - size / step === 0.5 && steps % 2 === 1) steps--;
  return Math.sign(value) * (steps * step >= 2 ** (biasOf(type) + 1) ? Infinity : steps * step);
}

export const fitsIn = (type: FloatType, value: number): boolean => roundTo(type, value) === value;

/** The narrowest type that holds `value` and all that `type` holds. */
export const widened = (type: FloatType, value: number): FloatType =>
  fitsIn(type, value) ? type : type !== FP64 && fitsIn(FP32, value) ? FP32 : FP64;

/** The number with the fewest digits that rounds to `value` in this type. A 16-bit type keeps all whole digits. */
export function shortestIn(type: FloatType, value: number): number {
  if (type === FP64 || value === 0) return value;
  for (let digits = 0; digits < MOST_DECIMALS; digits++) {
    const short = Number(type === FP32 ? value.toExponential(digits) : value.toFixed(digits));
    if (roundTo(type, short) === value) return short;
  }
  return value;
}

/** The 16 bits of a value that fits in FP16 or BF16. */
export function toHalfBits(type: FloatType, value: number): number {
  const size = Math.abs(value);
  const exponent = exponentIn(type, size);
  // The leading bit of a normal number adds one to the exponent's field, and a subnormal number lacks it.
  const bits = ((exponent + biasOf(type) - 1) << type.fractionBits) + size / 2 ** (exponent - type.fractionBits);
  return value < 0 || Object.is(value, -0) ? bits | 0x8000 : bits;
}

/** Infinity and NaN both give NaN, since JSON has neither. */
export function fromHalfBits(type: FloatType, bits: number): number {
  const field = (bits & 0x7fff) >> type.fractionBits;
  if (field === 2 ** type.exponentBits - 1) return Number.NaN;
  const steps = (bits % 2 ** type.fractionBits) + (field === 0 ? 0 : 2 ** type.fractionBits);
  return (bits & 0x8000 ? -steps : steps) * 2 ** (Math.max(field, 1) - biasOf(type) - type.fractionBits);
}
