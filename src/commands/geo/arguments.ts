import { formatSixDecimals } from '../../base/doubles.ts';
import { ReplyError } from '../../base/errors.ts';
import type { Args } from '../../resp/args.ts';
import { isOnMap, type Point } from './geohash.ts';
import { Box, Circle } from './shapes.ts';

const METRES = { M: 1, KM: 1000, FT: 0.3048, MI: 1609.34 };
const UNITS = ['M', 'KM', 'FT', 'MI'] as const;
export const UNIT_SYNTAX = UNITS.join(' | ');

export function readPoint(args: Args): Point {
  const point = { longitude: args.double(), latitude: args.double() };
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

export function readCircle(args: Args): Circle {
  const radius = args.double('ERR need numeric radius');
  if (radius < 0) throw new ReplyError('ERR radius cannot be negative');
  return new Circle(radius, readUnit(args));
}

export function readBox(args: Args): Box {
  const width = args.double('ERR need numeric width');
  const height = args.double('ERR need numeric height');
  if (width < 0 || height < 0) throw new ReplyError('ERR height or width cannot be negative');
  return new Box(width, height, readUnit(args));
}
