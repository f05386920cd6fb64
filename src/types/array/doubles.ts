// Redis holds an element such as `1.5` as a double, if that gives the same text back and leaves two bits free for a
// tag. It shows in files, and in the last digits of AROP's results.

import { formatDouble } from '../../base/doubles.ts';
import type { Slice } from '../../bytes/slice.ts';

const LONGEST_TEXT = 32;
const POINT = 46;

export function textOfDouble(value: number): string {
  const text = formatDouble(value);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

/** The double as which Redis holds this element, if it does. */
export function heldDouble(element: Slice): number | undefined {
  if (element.length > LONGEST_TEXT || !element.toBuffer().includes(POINT)) return undefined;
  const text = element.toString();
  if (!/^-?\d+\.\d+$/.test(text)) return undefined;
  const value = Number(text);
  const bits = new BigUint64Array(Float64Array.of(value).buffer)[0];
  return (bits & 3n) === 0n && textOfDouble(value) === text ? value : undefined;
}
