import { ReplyError } from '../../base/errors.ts';
import { heapBytesOf, identityOf, isList, type Value } from '../expressions/values.ts';
import type { Budget } from './budget.ts';
import { type Row, type Rows, valueAt } from './rows.ts';

/** What a reducer has gathered about one group. */
export interface Accumulator {
  add(row: Row): void;
  result(): Value;
}

/** Makes an accumulator for each group. */
export type Reducer = () => Accumulator;

const MAX_GROUPS = 1_000_000;
const GROUP_OBJECTS = 200;
/** An accumulator with its closures, and the Map that some have. */
const ACCUMULATOR_OBJECTS = 450;

/** A row whose property is a list belongs to a group for each item, and to each combination if it has several lists. */
function* keysOf(values: readonly Value[]): Generator<readonly Value[]> {
  if (!values.some(isList)) return yield values;
  const choices = values.map((value) => (isList(value) && value.length > 0 ? value : [isList(value) ? null : value]));
  const count = choices.reduce((product, { length }) => product * length, 1);
  if (count > MAX_GROUPS) throw tooManyGroups();
  for (let combination = 0; combination < count; combination++) {
    let rest = combination;
    yield choices.map((items) => {
      const item = items[rest % items.length];
      rest = Math.floor(rest / items.length);
      return item;
    });
  }
}

const tooManyGroups = (): ReplyError => new ReplyError(`GROUPBY makes more than ${MAX_GROUPS} groups`);

/** One row for each group, in the order of their first members: the values grouped by, then the reducers' results. */
export function groupRows(rows: Rows, by: readonly number[], reducers: readonly Reducer[], budget: Budget): Row[] {
  const groups = new Map<string, { key: readonly Value[]; accumulators: Accumulator[] }>();
  for (const row of rows) {
    let combinations = 0;
    for (const key of keysOf(by.map((column) => valueAt(row, column) ?? null))) {
      if (combinations++ > 0 && !budget.hasTime()) break;
      const identity = identityOf(key);
      let group = groups.get(identity);
      if (!group) {
        if (groups.size === MAX_GROUPS) throw tooManyGroups();
        budget.keep(GROUP_OBJECTS + 2 * heapBytesOf(key) + reducers.length * ACCUMULATOR_OBJECTS, groups.size);
        group = { key, accumulators: reducers.map((start) => start()) };
        groups.set(identity, group);
      }
      for (const accumulator of group.accumulators) accumulator.add(row);
    }
  }
  return Array.from(groups.values(), ({ key, accumulators }) => ({
    cells: [...key, ...accumulators.map((accumulator) => accumulator.result())],
  }));
}
