import type { Point } from './geohash.ts';
import type { Trigonometry } from './rounded-trigonometry.ts';

/** In metres. Redis takes the Earth for a sphere of this size. */
export const EARTH_RADIUS = 6372797.560856;
const ONE_DEGREE = Math.PI / 180;

export const toRadians = (degrees: number): number => degrees * ONE_DEGREE;
export const toDegrees = (radians: number): number => radians / ONE_DEGREE;

/** The metres between two latitudes, along a meridian. */
export const northSouthDistance = (from: Point, to: Point): number =>
  EARTH_RADIUS * Math.abs(toRadians(to.latitude) - toRadians(from.latitude));

/** The metres along a great circle, by the haversine formula. */
export function distanceBetween(from: Point, to: Point, math: Trigonometry = Math): number {
  const across = math.sin((toRadians(to.longitude) - toRadians(from.longitude)) / 2);
  if (across === 0) return northSouthDistance(from, to);
  const fromLatitude = toRadians(from.latitude);
  const toLatitude = toRadians(to.latitude);
  const along = math.sin((toLatitude - fromLatitude) / 2);
  const haversine = along * along + math.cos(fromLatitude) * math.cos(toLatitude) * across * across;
  return 2 * EARTH_RADIUS * math.asin(Math.min(1, Math.sqrt(haversine)));
}

/** Four decimals, with a tie going to the even one. */
export function formatDistance(distance: number): string {
  const scaled = distance * 10_000;
  const rounded = scaled % 2 === 0.5 ? Math.floor(scaled) : Math.round(scaled);
  return (rounded / 10_000).toFixed(4);
}
