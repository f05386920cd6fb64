import { toNumber, type Value } from './values.ts';

/** In metres, as in Redis's GEO commands. */
const EARTH_RADIUS = 6372797.560856;

const radiansOf = (degrees: Value): number => ((toNumber(degrees) ?? NaN) * Math.PI) / 180;

/** Each of the two places is a string `longitude,latitude`, or two numbers. The result is in metres, to two decimals. */
export function geodistance(values: readonly Value[]): number {
  const parts = values.flatMap((value): Value[] => (typeof value === 'string' ? value.split(/, *| +/, 3) : [value]));
  if (parts.length !== 4) return NaN;
  const [fromLongitude, fromLatitude, toLongitude, toLatitude] = parts.map(radiansOf);
  const along = Math.sin((toLatitude - fromLatitude) / 2);
  const across = Math.sin((toLongitude - fromLongitude) / 2);
  const haversine = along ** 2 + Math.cos(fromLatitude) * Math.cos(toLatitude) * across ** 2;
  return Math.round(2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(haversine))) * 100) / 100;
}
