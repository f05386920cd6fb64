import { compareValues } from '../expressions/values.ts';
import type { Budget } from './budget.ts';
import { heapBytesOfRow, type Row, type Rows, valueAt } from './rows.ts';

export interface SortColumn {
  readonly column: number;
  readonly descending: boolean;
}

const SMALLEST_BATCH = 64;

/** Rows that lack a value come last in either direction. Ties go by document id, in the last key's direction. */
function compareRows(a: Row, b: Row, keys: readonly SortColumn[]): number {
  let direction = 1;
  for (const { column, descending } of keys) {
    direction = descending ? -1 : 1;
    const left = valueAt(a, column);
    const right = valueAt(b, column);
    const order =
      left === undefined || right === undefined
        ? Number(left === undefined) - Number(right === undefined)
        : direction * compareValues(left, right);
    if (order !== 0) return order;
  }
  return direction * ((a.hit?.document.id ?? 0) - (b.hit?.document.id ?? 0));
}

/** The first `count` rows in sorted order. It holds about twice so many at a time. */
export function* firstSorted(rows: Rows, keys: readonly SortColumn[], count: number, budget: Budget): Rows {
  const kept: Row[] = [];
  const trim = (): void => {
    kept.sort((a, b) => compareRows(a, b, keys));
    kept.length = Math.min(kept.length, count);
  };
  for (const row of rows) {
    budget.keep(heapBytesOfRow(row));
    if (kept.push(row) >= Math.max(2 * count, SMALLEST_BATCH)) trim();
  }
  trim();
  yield* kept;
}

/** It reads no row beyond the last that it gives. */
export function* window(rows: Rows, offset: number, limit: number): Rows {
  let position = 0;
  for (const row of rows) {
    if (position++ >= offset) yield row;
    if (position >= offset + limit) return;
  }
}
