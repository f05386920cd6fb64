import { parseDouble, parseRangeDouble, untilZeroByte } from '../../base/doubles.ts';
import type { DataTraits } from '../../engine/dialects/data-traits.ts';
import { isHexadecimal } from '../shared/floats.ts';

/** Undefined for a text that is no number. */
export type NumberReader = (text: string) => number | undefined;

const SMALLEST_NORMAL = 2 ** -1022;

/** C takes an empty text for 0, skips white space, and counts a subnormal number as out of range. */
function readAsC(text: string): number | undefined {
  const number = untilZeroByte(text);
  const value = number === '' ? 0 : parseDouble(number.replace(/^[\t-\r ]+/, ''));
  return value && Math.abs(value) < SMALLEST_NORMAL ? undefined : value;
}

function readTerminated(text: string): number | undefined {
  const number = untilZeroByte(text);
  return isHexadecimal(number) ? undefined : parseDouble(number);
}

export const NUMBER_READERS: Record<DataTraits['sortReadsNumbersAs'], NumberReader> = {
  argument: parseDouble,
  'terminated-argument': readTerminated,
  range: parseRangeDouble,
  'argument-or-range': (text) => parseDouble(text) ?? parseRangeDouble(text),
  'c-library': readAsC,
};
