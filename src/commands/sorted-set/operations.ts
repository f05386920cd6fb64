import type { Slice } from '../../bytes/slice.ts';
import type { Database } from '../../store/database.ts';
import { SetValue } from '../../types/set/set.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';

/** What a union, an intersection or a difference reads of a key. */
export type Source = Pick<SortedSetValue, 'size' | 'scoreOf' | 'some' | 'forEach'>;

export interface Operand {
  readonly source: Source;
  readonly weight: number;
}

/** Opposite infinities, and an infinity with a weight of 0, give 0. */
const zeroIfNaN = (score: number): number => (Number.isNaN(score) ? 0 : score);

// Unlike Math.min and Math.max, these keep the earlier score against NaN, and against a zero of the other sign.
export const AGGREGATES = {
  SUM: (total: number, score: number): number => zeroIfNaN(total + score),
  // biome-ignore lint/complexity/useMathMinMax: see above
  MIN: (lowest: number, score: number): number => (score < lowest ? score : lowest),
  // biome-ignore lint/complexity/useMathMinMax: see above
  MAX: (highest: number, score: number): number => (score > highest ? score : highest),
};
type Aggregate = (typeof AGGREGATES)['SUM'];

/** Fills `result`, which starts empty. */
export type Operation = (result: SortedSetValue, operands: readonly Operand[], aggregate: Aggregate) => void;

/** A plain set counts as a sorted set whose scores are all 1, and a missing key as an empty one. */
export function readSource(db: Database, key: Slice): Source {
  const entry = db.keys.findForRead(key);
  if (!entry) return db.collections.create(SortedSetValue);
  if (!db.collections.holds(entry, SetValue)) return db.collections.of(entry, SortedSetValue);
  const set = db.collections.of(entry, SetValue);
  return {
    size: set.size,
    scoreOf: (member) => (set.has(member) ? 1 : undefined),
    some: (test) => set.some((member) => test(member, 1)),
    forEach: (visit) => set.forEach((member) => visit(member, 1)),
  };
}

/** To count the sources that have a member is to add up scores of 1. */
export const withScoresOfOne = (source: Source): Source => ({
  size: source.size,
  scoreOf: (member) => (source.scoreOf(member) === undefined ? undefined : 1),
  some: (test) => source.some((member) => test(member, 1)),
  forEach: (visit) => source.forEach((member) => visit(member, 1)),
});

/** Redis combines scores in this order, which shows in how a sum is rounded. */
const smallestFirst = (operands: readonly Operand[]): Operand[] =>
  operands.toSorted((a, b) => a.source.size - b.source.size);

export const union: Operation = (result, operands, aggregate) => {
  for (const { source, weight } of smallestFirst(operands)) {
    source.forEach((member, score) => {
      const weighted = zeroIfNaN(score * weight);
      const earlier = result.scoreOf(member);
      const combined = earlier === undefined ? weighted : aggregate(earlier, weighted);
      // To `set`, 0 and -0 are the same score.
      if (earlier === 0 && !Object.is(earlier, combined)) result.delete(member);
      result.set(member, combined);
    });
  }
};

export const intersection: Operation = (result, operands, aggregate) => {
  const [smallest, ...others] = smallestFirst(operands);
  smallest.source.forEach((member, score) => {
    let combined = zeroIfNaN(score * smallest.weight);
    for (const { source, weight } of others) {
      const other = source.scoreOf(member);
      if (other === undefined) return;
      combined = aggregate(combined, other * weight);
    }
    result.set(member, combined);
  });
};

export const difference: Operation = (result, [first, ...others]) => {
  const lookups = first.source.size * others.length;
  const removals = others.reduce((sum, { source }) => sum + source.size, first.source.size);
  if (lookups <= removals) {
    first.source.forEach((member, score) => {
      if (others.every(({ source }) => source.scoreOf(member) === undefined)) result.set(member, score);
    });
    return;
  }
  first.source.forEach((member, score) => void result.set(member, score));
  for (const { source } of others) source.forEach((member) => void result.delete(member));
};

/** How many members all sources share, up to `limit`. */
export function countShared(sources: readonly Source[], limit: number): number {
  const [smallest, ...others] = sources.toSorted((a, b) => a.size - b.size);
  let count = 0;
  smallest.some((member) => others.every((other) => other.scoreOf(member) !== undefined) && ++count >= limit);
  return count;
}
