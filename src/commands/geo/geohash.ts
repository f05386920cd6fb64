// A place is stored as a score: the column and row of its cell in a grid over the map, with their bits interleaved.
// The order of the arithmetic matters throughout, since clients see every digit of a coordinate.

const MAX_LONGITUDE = 180;
/** Where the square Web Mercator map ends. */
const MAX_LATITUDE = 85.05112878;
/** How often the grid of scores halves the map in each direction. */
export const FINEST_LEVEL = 26;

const BASE_32 = '0123456789bcdefghjkmnpqrstuvwxyz';

export interface Point {
  readonly longitude: number;
  readonly latitude: number;
}

/** A cell of the grid that has `2 ** level` columns and rows. */
export interface Cell {
  readonly column: number;
  readonly row: number;
  readonly level: number;
}

export interface Area {
  readonly west: number;
  readonly east: number;
  readonly south: number;
  readonly north: number;
}

export const isOnMap = ({ longitude, latitude }: Point): boolean =>
  Math.abs(longitude) <= MAX_LONGITUDE && Math.abs(latitude) <= MAX_LATITUDE;

/** Puts a zero bit above each of the low 16 bits. */
function spread(bits: number): number {
  let result = bits & 0xffff;
  result = (result | (result << 8)) & 0x00ff00ff;
  result = (result | (result << 4)) & 0x0f0f0f0f;
  result = (result | (result << 2)) & 0x33333333;
  return (result | (result << 1)) & 0x55555555;
}

/** The reverse of `spread`. */
function gather(bits: number): number {
  let result = bits & 0x55555555;
  result = (result | (result >>> 1)) & 0x33333333;
  result = (result | (result >>> 2)) & 0x0f0f0f0f;
  result = (result | (result >>> 4)) & 0x00ff00ff;
  return (result | (result >>> 8)) & 0xffff;
}

const weave = (column: number, row: number): number => spread(column) * 2 + spread(row);

/** A cell's place among those of its level. */
export const numberOf = ({ column, row }: Cell): number =>
  weave(column >>> 16, row >>> 16) * 2 ** 32 + weave(column, row);

export function cellOf({ longitude, latitude }: Point, level: number, maxLatitude = MAX_LATITUDE): Cell {
  const indexOf = (degrees: number, max: number): number => Math.floor(((degrees + max) / (2 * max)) * (1 << level));
  return { column: indexOf(longitude, MAX_LONGITUDE), row: indexOf(latitude, maxLatitude), level };
}

export function areaOf({ column, row, level }: Cell): Area {
  const edge = (index: number, max: number): number => -max + ((index >>> 0) / (1 << level)) * (2 * max);
  return {
    west: edge(column, MAX_LONGITUDE),
    east: edge(column + 1, MAX_LONGITUDE),
    south: edge(row, MAX_LATITUDE),
    north: edge(row + 1, MAX_LATITUDE),
  };
}

export const scoreOf = (point: Point): number => numberOf(cellOf(point, FINEST_LEVEL));

/** ZADD can give a member any score. Redis on x86-64 reads it as these 64 bits. */
function cellOfScore(score: number): Cell {
  const whole = score >= 2 ** 64 ? 0 : Math.trunc(Math.max(score, -(2 ** 63)));
  const high = Math.floor(whole / 2 ** 32) >>> 0;
  const low = whole >>> 0;
  return {
    column: gather(high >>> 1) * 2 ** 16 + gather(low >>> 1),
    row: gather(high) * 2 ** 16 + gather(low),
    level: FINEST_LEVEL,
  };
}

/** The middle of the cell that a score names. */
export function pointOf(score: number): Point {
  const { west, east, south, north } = areaOf(cellOfScore(score));
  return {
    longitude: Math.min((west + east) / 2, MAX_LONGITUDE),
    latitude: Math.min((south + north) / 2, MAX_LATITUDE),
  };
}

/** The standard geohash, whose grid reaches the poles. A score has too few bits for the eleventh character. */
export function geohashOf(point: Point): string {
  const { column, row } = cellOf(point, FINEST_LEVEL, 90);
  const bits = numberOf({ column: column % 2 ** FINEST_LEVEL, row, level: FINEST_LEVEL });
  let text = '';
  for (let shift = 47; shift > 0; shift -= 5) text += BASE_32[Math.floor(bits / 2 ** shift) % 32];
  return `${text}0`;
}
