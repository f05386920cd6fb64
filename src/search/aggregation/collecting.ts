// The reducer COLLECT, which keeps a group's rows themselves.

import { ReplyError } from '../../base/errors.ts';
import { heapBytesOf, identityOf, NamedValues } from '../expressions/values.ts';
import type { Budget } from './budget.ts';
import type { Accumulator } from './grouping.ts';
import type { Operands } from './operands.ts';
import { type Columns, heapBytesOfRow, type Row, shownValueOf } from './rows.ts';
import { firstSorted, type SortColumn } from './sorting.ts';

export interface Collecting {
  /** Undefined for all that a row has. */
  readonly fields: readonly number[] | undefined;
  distinct: boolean;
  keys: readonly SortColumn[];
  offset: number;
  limit: number;
}

function readFields(operands: Operands): number[] | undefined {
  if (!operands.accept('FIELDS')) throw new ReplyError('COLLECT must start with FIELDS');
  if (operands.accept('*')) return undefined;
  const names = operands.take(operands.count('FIELDS needs a count or `*`'));
  const fields = new Set<number>();
  const wantsAll = names.accept('*');
  while (!wantsAll && (!names.done || fields.size === 0)) fields.add(names.column());
  names.expectEnd();
  return wantsAll ? undefined : [...fields];
}

function readKeys(operands: Operands): SortColumn[] {
  const words = operands.take(operands.count('SORTBY needs a count'));
  const keys: SortColumn[] = [];
  do keys.push({ column: words.column(), descending: !words.accept('ASC') && words.accept('DESC') });
  while (!words.done);
  return keys;
}

export function readCollecting(operands: Operands): Collecting {
  const collecting: Collecting = {
    fields: readFields(operands),
    distinct: false,
    keys: [],
    offset: 0,
    limit: Infinity,
  };
  for (;;) {
    if (operands.accept('DISTINCT')) collecting.distinct = true;
    else if (operands.accept('SORTBY')) collecting.keys = readKeys(operands);
    else if (operands.accept('LIMIT')) {
      collecting.offset = operands.count('LIMIT needs two numeric arguments');
      collecting.limit = operands.count('LIMIT needs two numeric arguments');
    } else return collecting;
  }
}

/** A property that the row lacks is left out. */
function entryOf({ cells }: Row, fields: Collecting['fields'], { names }: Columns): NamedValues {
  const entry = new NamedValues();
  for (const column of fields ?? names.keys()) {
    const cell = cells[column];
    if (cell !== undefined) entry.push(names[column], shownValueOf(cell));
  }
  return entry;
}

const withoutRepeats = (entries: readonly NamedValues[]): NamedValues[] => [
  ...new Map(entries.map((entry) => [identityOf(entry), entry])).values(),
];

export function collector(collecting: Collecting, columns: Columns, budget: Budget): Accumulator {
  const { fields, distinct, keys, offset, limit } = collecting;
  // Repeats are dropped after sorting, so DISTINCT needs every row.
  const needed = distinct ? Infinity : offset + limit;
  const rows: Row[] = [];
  return {
    add(row) {
      if (keys.length === 0 && rows.length >= needed) return;
      budget.keep(heapBytesOfRow(row));
      rows.push(row);
    },
    result() {
      const sorted = keys.length > 0 ? firstSorted(rows, keys, needed, budget) : rows;
      const entries = Array.from(sorted, (row) => {
        const entry = entryOf(row, fields, columns);
        // DISTINCT holds each entry's identity too.
        budget.keep(2 * heapBytesOf(entry));
        return entry;
      });
      return (distinct ? withoutRepeats(entries) : entries).slice(offset, offset + limit);
    },
  };
}
