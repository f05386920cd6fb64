import { ReplyError } from '../../base/errors.ts';
import type { Random } from '../../base/random.ts';
import { compareValues, heapBytesOf, identityOf, isList, toNumber, type Value } from '../expressions/values.ts';
import type { Budget } from './budget.ts';
import { collector, readCollecting } from './collecting.ts';
import type { Accumulator, Reducer } from './grouping.ts';
import { Operands } from './operands.ts';
import type { Reduction } from './request.ts';
import { type Columns, valueAt } from './rows.ts';

interface Surroundings {
  readonly columns: Columns;
  readonly budget: Budget;
  readonly random: Random;
}

const MAX_SAMPLE_SIZE = 1000;
const MAX_DISTINCT_VALUES = 10_000_000;

const itemsOf = (value: Value | undefined): readonly Value[] => (isList(value) ? value : [value ?? null]);

/** Calls `add` for each number in a column. Other values are skipped. */
const overNumbers = (column: number, add: (value: number) => void, result: () => number): Accumulator => ({
  add(row) {
    for (const item of itemsOf(valueAt(row, column))) {
      const number = toNumber(item);
      if (number !== undefined) add(number);
    }
  },
  result,
});

function counter(): Accumulator {
  let count = 0;
  return { add: () => void count++, result: () => count };
}

function summer(column: number, averages: boolean): Accumulator {
  let [count, sum] = [0, 0];
  const add = (value: number): void => {
    count++;
    sum += value;
  };
  return overNumbers(column, add, () => (count === 0 ? NaN : sum / (averages ? count : 1)));
}

function extreme(column: number, pick: (...values: number[]) => number): Accumulator {
  let best = pick();
  const add = (value: number): void => {
    best = pick(best, value);
  };
  return overNumbers(column, add, () => best);
}

/** The standard deviation of a sample, by Welford's method. */
function deviation(column: number): Accumulator {
  let [count, mean, squares] = [0, 0, 0];
  const add = (value: number): void => {
    const distance = value - mean;
    mean += distance / ++count;
    squares += distance * (value - mean);
  };
  return overNumbers(column, add, () => (count > 1 ? Math.sqrt(squares / (count - 1)) : 0));
}

function quantile(column: number, share: number, budget: Budget): Accumulator {
  const values: number[] = [];
  const add = (value: number): void => {
    // An array that grows holds its old and its new memory at once.
    budget.keep(24);
    values.push(value);
  };
  const rank = (): number => Math.max(1, Math.ceil(share * values.length));
  return overNumbers(column, add, () => Float64Array.from(values).sort()[rank() - 1] ?? NaN);
}

function distinct(column: number, lists: boolean, budget: Budget): Accumulator {
  const seen = new Map<string, Value>();
  return {
    add(row) {
      const value = valueAt(row, column);
      for (const item of lists ? itemsOf(value) : [value ?? null]) {
        const identity = identityOf(item);
        if (item === null || seen.has(identity)) continue;
        if (seen.size === MAX_DISTINCT_VALUES) throw new ReplyError(`A group has over ${seen.size} distinct values`);
        budget.keep(2 * heapBytesOf(item), seen.size);
        seen.set(identity, item);
      }
    },
    result: () => (lists ? [...seen.values()] : seen.size),
  };
}

/** The value of the first row, or of the one that `by` would sort first. Rows without `by` come last. */
function firstValue(column: number, by: number | undefined, direction: number, budget: Budget): Accumulator {
  let best: { value: Value; rank: Value } | undefined;
  return {
    add(row) {
      const rank = by === undefined ? null : (valueAt(row, by) ?? null);
      if (best && (rank === null || (best.rank !== null && direction * compareValues(rank, best.rank) >= 0))) return;
      best = { value: valueAt(row, column) ?? null, rank };
      budget.keep(heapBytesOf(best.value) + heapBytesOf(rank));
    },
    result: () => best?.value ?? null,
  };
}

/** Reservoir sampling. */
function sampler(column: number, size: number, { budget, random }: Surroundings): Accumulator {
  const sample: Value[] = [];
  let seen = 0;
  return {
    add(row) {
      const value = valueAt(row, column);
      if (value === undefined) return;
      const place = ++seen <= size ? seen - 1 : random.below(seen);
      if (place >= size) return;
      budget.keep(heapBytesOf(value));
      sample[place] = value;
    },
    result: () => sample,
  };
}

type Preparation = (operands: Operands, surroundings: Surroundings) => Reducer;

const ofColumn =
  (start: (column: number, budget: Budget) => Accumulator): Preparation =>
  (operands, { budget }) => {
    const column = operands.column();
    return () => start(column, budget);
  };

const countDistinct = ofColumn((column, budget) => distinct(column, false, budget));

const REDUCERS: Readonly<Record<string, Preparation>> = {
  COUNT(operands) {
    if (!operands.done) throw new ReplyError('Count accepts 0 values only');
    return counter;
  },
  COUNT_DISTINCT: countDistinct,
  // Redis estimates this one. The exact count is as good an estimate as any.
  COUNT_DISTINCTISH: countDistinct,
  TOLIST: ofColumn((column, budget) => distinct(column, true, budget)),
  SUM: ofColumn((column) => summer(column, false)),
  AVG: ofColumn((column) => summer(column, true)),
  MIN: ofColumn((column) => extreme(column, Math.min)),
  MAX: ofColumn((column) => extreme(column, Math.max)),
  STDDEV: ofColumn(deviation),
  QUANTILE(operands, { budget }) {
    const column = operands.column();
    const share = operands.number(1, 'Percentage must be between 0.0 and 1.0');
    // An exact quantile has no use for a resolution.
    if (!operands.done) operands.number(Infinity, 'Invalid resolution');
    return () => quantile(column, share, budget);
  },
  FIRST_VALUE(operands, { budget }) {
    const column = operands.column();
    const by = operands.accept('BY') ? operands.column() : undefined;
    const descending = by !== undefined && !operands.accept('ASC') && operands.accept('DESC');
    return () => firstValue(column, by, descending ? -1 : 1, budget);
  },
  COLLECT(operands, { columns, budget }) {
    const collecting = readCollecting(operands);
    return () => collector(collecting, columns, budget);
  },
  RANDOM_SAMPLE(operands, surroundings) {
    const column = operands.column();
    const size = operands.number(MAX_SAMPLE_SIZE, `Sample size must be between 0 and ${MAX_SAMPLE_SIZE}`);
    return () => sampler(column, Math.floor(size), surroundings);
  },
};

export function prepareReducer(reduction: Reduction, surroundings: Surroundings): Reducer {
  const prepare = REDUCERS[reduction.reducer.toUpperCase()];
  if (!prepare) throw new ReplyError(`No such reducer: ${reduction.reducer}`);
  const operands = new Operands(reduction, surroundings.columns);
  const reducer = prepare(operands, surroundings);
  operands.expectEnd();
  return reducer;
}
