import { formatSeventeenDecimals } from '../../base/doubles.ts';
import type { Call } from '../../engine/call.ts';
import type { SortedSetEvent } from '../../types/sorted-set/sorted-set.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { traitsOf } from '../shared/traits.ts';
import { logAsMembers } from '../sorted-set/logging.ts';
import { distanceBetween, formatDistance } from './distance.ts';
import type { Point } from './geohash.ts';
import { sortFirst } from './partial-sort.ts';
import { ROUNDED_TRIGONOMETRY } from './rounded-trigonometry.ts';
import { findWithin, type Match } from './search.ts';
import type { SearchOptions, SearchRequest } from './search-request.ts';
import { Polygon } from './shapes.ts';

export function replyWithPoint(call: Call, { longitude, latitude }: Point): void {
  const { reply } = call;
  reply.array(2);
  for (const degrees of [longitude, latitude]) {
    if (traitsOf(call).printsShortCoordinates) reply.double(degrees);
    else reply.decimal(formatSeventeenDecimals(degrees));
  }
}

function select(matches: Match[], { order, count, any }: SearchOptions): Match[] {
  const direction = order === 'DESC' ? -1 : 1;
  const byDistance = (a: Match, b: Match): number => (a.distance - b.distance) * direction;
  if (count < matches.length) sortFirst(matches, count, byDistance);
  else if (order || (count < Infinity && !any)) matches.sort(byDistance);
  return matches.slice(0, count);
}

function replyWithMatch(call: Call, match: Match, unit: number, options: SearchOptions): void {
  const { reply } = call;
  if (options.extras > 0) reply.array(1 + options.extras);
  reply.bulk(match.member);
  if (options.withDistance) reply.bulk(formatDistance(match.distance / unit));
  if (options.withHash) reply.integer(Math.trunc(match.score));
  if (options.withCoordinates) replyWithPoint(call, match.point);
}

/** Runs a search, and replies with its result or stores it. */
export function answer(
  call: Call,
  set: SortedSetValue | undefined,
  request: SearchRequest,
  event: SortedSetEvent,
): void {
  const { db, reply } = call;
  const { centre, shape, options } = request;
  const { destination } = options;
  if (!set || !centre || !shape) {
    if (!destination) return reply.array(0);
    if (db.keys.delete(destination) && shape instanceof Polygon) call.log.instead('DEL', destination);
    return reply.integer(0);
  }
  const found = findWithin(set, centre, shape, options.any ? options.count : Infinity, call.engine.heap);
  const matches = select(found, options);
  if (!destination) {
    reply.array(matches.length);
    for (const match of matches) replyWithMatch(call, match, shape.unit, options);
    return;
  }
  const result = db.collections.create(SortedSetValue);
  result.expect(matches.length);
  for (const { member, score, point } of matches) {
    const stored = options.storesDistance ? distanceBetween(centre, point, ROUNDED_TRIGONOMETRY) / shape.unit : score;
    result.set(member, stored);
  }
  db.collections.store(destination, result, event);
  if (shape instanceof Polygon) logAsMembers(call, destination, result);
  reply.integer(result.size);
}
