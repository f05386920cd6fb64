import { parseRangeDouble } from '../../base/doubles.ts';
import { ReplyError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { int64Of } from '../../resp/args.ts';
import { NO_RANKS, type Span } from '../../types/sorted-set/encoding.ts';
import type { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { traitsOf } from '../shared/traits.ts';

const [OPEN, CLOSED, PLUS, MINUS] = Buffer.from('([+-');

export type RangeKind = 'rank' | 'score' | 'lex';

/** A range that has been read and checked, and can be looked up in a set. */
export type Range = (set: SortedSetValue) => Span;

/** In `reverse`, ranks count from the highest score, and a range of scores or members names its upper end first. */
export function parseRange(call: Call, kind: RangeKind, from: Slice, to: Slice, reverse = false): Range {
  if (kind === 'rank') return rankRange(Number(int64Of(from)), Number(int64Of(to)), reverse);
  const [min, max] = reverse ? [to, from] : [from, to];
  return kind === 'score' ? scoreRange(min, max, traitsOf(call).readsLooseScoreRanges) : lexRange(min, max, reverse);
}

function rankRange(first: number, last: number, reverse: boolean): Range {
  return ({ size }) => {
    const start = Math.max(0, first < 0 ? first + size : first);
    const end = Math.min(size, (last < 0 ? last + size : last) + 1);
    if (start >= end) return NO_RANKS;
    return reverse ? { start: size - end, end: size - start } : { start, end };
  };
}

const isOpen = (bound: Slice): boolean => bound.length > 0 && bound.at(0) === OPEN;

function scoreOf(bound: Slice, loose: boolean): number {
  const number = isOpen(bound) ? bound.range(1) : bound;
  const score = number.toInteger() ?? parseRangeDouble(number.toString(), loose);
  if (score === undefined) throw new ReplyError('ERR min or max is not a float');
  return Number(score);
}

function scoreRange(min: Slice, max: Slice, loose: boolean): Range {
  const range = {
    min: scoreOf(min, loose),
    max: scoreOf(max, loose),
    excludesMin: isOpen(min),
    excludesMax: isOpen(max),
  };
  return (set) => set.spanOfScores(range);
}

/** The bytes of a bound, or an infinity for `-` and `+`. */
function limitOf(bound: Slice): Slice | number {
  const marker = bound.length > 0 ? bound.at(0) : undefined;
  if (marker === OPEN || marker === CLOSED) return bound.range(1);
  const alone = bound.length === 1 || bound.at(1) === 0;
  if (alone && (marker === PLUS || marker === MINUS)) return marker === PLUS ? Infinity : -Infinity;
  throw new ReplyError('ERR min or max not valid string range item');
}

const compare = (member: Slice, limit: Slice | number): number =>
  typeof limit === 'number' ? -limit : member.compare(limit);

function lexRange(min: Slice, max: Slice, reverse: boolean): Range {
  const [low, high] = [limitOf(min), limitOf(max)];
  const isBelow = (member: Slice): boolean => compare(member, low) < (isOpen(min) ? 1 : 0);
  const isAbove = (member: Slice): boolean => compare(member, high) > (isOpen(max) ? -1 : 0);
  return (set) => set.spanOfMembers({ isBelow, isAbove }, reverse);
}
