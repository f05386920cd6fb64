import { parseNumber } from './numbers.ts';

export interface Point {
  readonly longitude: number;
  readonly latitude: number;
}

export const METERS_IN: Readonly<Record<string, number>> = { m: 1, km: 1000, mi: 1609.34, ft: 0.3048 };

const EARTH_RADIUS = 6372797.560856;
const MAX_LATITUDE = 85.05112878;
const ONE_DEGREE = Math.PI / 180;

export const isOnMap = ({ longitude, latitude }: Point): boolean =>
  Math.abs(longitude) <= 180 && Math.abs(latitude) <= MAX_LATITUDE;

/** Reads `longitude,latitude`. A space may stand for the comma. */
export function parsePoint(text: string): Point | undefined {
  const parts = text.trim().split(/[ ,]+/, 3);
  const [longitude, latitude] = parts.map(parseNumber);
  return parts.length === 2 && longitude !== undefined && latitude !== undefined ? { longitude, latitude } : undefined;
}

export const degreesOfLatitudeIn = (meters: number): number => meters / EARTH_RADIUS / ONE_DEGREE;

export function metersBetween(from: Point, to: Point): number {
  const north = Math.sin(((to.latitude - from.latitude) * ONE_DEGREE) / 2);
  const east = Math.sin(((to.longitude - from.longitude) * ONE_DEGREE) / 2);
  const narrowing = Math.cos(from.latitude * ONE_DEGREE) * Math.cos(to.latitude * ONE_DEGREE);
  return 2 * EARTH_RADIUS * Math.asin(Math.sqrt(north * north + narrowing * east * east));
}
