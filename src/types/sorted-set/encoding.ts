import type { Slice } from '../../bytes/slice.ts';

/** The member is borrowed for its visit, during which the set must not change. Returning true ends the walk. */
export type ScoreVisitor = (member: Slice, score: number) => unknown;

export type ScoreChange = 'added' | 'updated' | 'unchanged';

/** The ranks from `start` up to, but not including, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export const NO_RANKS: Span = { start: 0, end: 0 };

/** A range in the order of members' bytes, which is the set's order when all scores are equal. */
export interface MemberRange {
  isBelow(member: Slice): boolean;
  isAbove(member: Slice): boolean;
}

/** Members in the order of their scores, and of their bytes where scores are equal. No score is NaN. */
export interface SortedSetEncoding {
  readonly name: 'listpack' | 'skiplist';
  readonly size: number;
  readonly bytes: number;
  readonly overhead: number;
  scoreOf(member: Slice): number | undefined;
  rankOf(member: Slice): number | undefined;
  set(member: Slice, score: number): ScoreChange;
  /** Adds a member that is absent and belongs after all others. */
  append(member: Slice, score: number): void;
  delete(member: Slice): boolean;
  deleteRanks(start: number, end: number): void;
  countBelow(score: number, orEqual: boolean): number;
  spanOfMembers(range: MemberRange, reverse: boolean): Span;
  walk(start: number, end: number, reverse: boolean, visit: ScoreVisitor): void;
}
