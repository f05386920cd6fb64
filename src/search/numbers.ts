import { formatDouble, parseDouble } from '../base/doubles.ts';

const SIGNIFICANT_DIGITS = 12;

export const parseNumber = (text: string): number | undefined => parseDouble(text);

/** Prints an integer in full, and any other number as C's `%.12g` does. */
export function formatNumber(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return formatDouble(value);
  if (Number.isInteger(value) && Math.abs(value) < 2 ** 63) return String(BigInt(value));
  const [digits, exponent] = value.toExponential(SIGNIFICANT_DIGITS - 1).split('e');
  const power = Number(exponent);
  if (power >= -4 && power < SIGNIFICANT_DIGITS) return String(Number(`${digits}e${power}`));
  return `${Number(digits)}e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
}
