import { metersBetween } from '../points.ts';
import { toNumber, type Value } from './values.ts';

/** Each of the two places is a string `longitude,latitude`, or two numbers. The result is in metres, to two decimals. */
export function geodistance(values: readonly Value[]): number {
  const parts = values.flatMap((value): Value[] => (typeof value === 'string' ? value.split(/, *| +/, 3) : [value]));
  if (parts.length !== 4) return NaN;
  const [from, to] = [0, 2].map((at) => ({
    longitude: toNumber(parts[at]) ?? NaN,
    latitude: toNumber(parts[at + 1]) ?? NaN,
  }));
  return Math.round(metersBetween(from, to) * 100) / 100;
}
