import { formatSixDecimals } from '../../base/doubles.ts';
import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import type { Args } from '../../resp/args.ts';
import { readFloat } from '../shared/floats.ts';
import { isOnMap, type Point } from './geohash.ts';
import { Box, Circle, Polygon } from './shapes.ts';

const METRES = { M: 1, KM: 1000, FT: 0.3048, MI: 1609.34 };
const UNITS = ['M', 'KM', 'FT', 'MI'] as const;
export const UNIT_SYNTAX = UNITS.join(' | ');

export function readPoint(call: Call): Point {
  const point = { longitude: readFloat(call), latitude: readFloat(call) };
  if (isOnMap(point)) return point;
  const pair = `${formatSixDecimals(point.longitude)},${formatSixDecimals(point.latitude)}`;
  throw new ReplyError(`ERR invalid longitude,latitude pair ${pair}`);
}

/** Returns the unit's length in metres. */
export function readUnit(args: Args): number {
  const unit = args.acceptOneOf(UNITS);
  if (!unit) throw new ReplyError('ERR unsupported unit provided. please use M, KM, FT, MI');
  return METRES[unit];
}

export function readCircle(call: Call): Circle {
  const radius = readFloat(call, 'ERR need numeric radius');
  if (radius < 0) throw new ReplyError('ERR radius cannot be negative');
  return new Circle(radius, readUnit(call.args));
}

export function readBox(call: Call): Box {
  const width = readFloat(call, 'ERR need numeric width');
  const height = readFloat(call, 'ERR need numeric height');
  if (width < 0 || height < 0) throw new ReplyError('ERR height or width cannot be negative');
  return new Box(width, height, readUnit(call.args));
}

export function readPolygon(call: Call): Polygon {
  const { args } = call;
  const count = args.integerBetween(-(2 ** 31), 2 ** 31 - 1, 'ERR invalid number of vertices');
  if (count < 3 || count * 2 > args.remaining)
    throw new ReplyError('ERR GEOSEARCH BYPOLYGON must have at least 3 vertices');
  return new Polygon(Array.from({ length: count }, () => readPoint(call)));
}
