import { type AggregatorName, newAggregator } from './aggregators.ts';
import { type Aggregation, BucketReader } from './buckets.ts';
import type { Sample } from './chunk.ts';
import { Allowance, Rows } from './rows.ts';
import { Selection, type Selector } from './selection.ts';
import type { TimeSeries } from './series.ts';

/** What TS.RANGE and its kin ask of each series. */
export interface RangeQuery extends Selector {
  /** LATEST. */
  readonly latest: boolean;
  /** COUNT, or Infinity. */
  readonly limit: number;
  readonly aggregation: Aggregation | undefined;
}

export const rowsFor = ({ aggregation }: RangeQuery, allowance: Allowance): Rows =>
  new Rows(aggregation?.names.length ?? 1, allowance);

/** Adds a series' result to `rows`. */
export function runQuery(series: TimeSeries, query: RangeQuery, openBucket: Sample | undefined, rows: Rows): void {
  const selection = new Selection(series, query, openBucket);
  const limit = rows.length + query.limit;
  if (query.aggregation) new BucketReader(selection, query.aggregation, rows, limit).read();
  else while (rows.length < limit && selection.next()) rows.add(selection.time, selection.value);
}

/** Makes one row of all that have the same timestamp, as GROUPBY does with the results of a group's series. */
export function reduceRows(rows: Rows, reducer: AggregatorName, { reverse, limit }: RangeQuery): Rows {
  const direction = reverse ? -1 : 1;
  const order = Uint32Array.from({ length: rows.length }, (_, row) => row).sort((a, b) => {
    const [timeA, timeB] = [rows.timeAt(a), rows.timeAt(b)];
    if (timeA === timeB) return a - b;
    return timeA < timeB ? -direction : direction;
  });
  const reduced = new Rows(1, new Allowance(rows.allowance.limits));
  for (let at = 0; at < order.length && reduced.length < limit; ) {
    const time = rows.timeAt(order[at]);
    const aggregator = newAggregator(reducer);
    while (at < order.length && rows.timeAt(order[at]) === time) aggregator.offer(time, rows.valueAt(order[at++]));
    // The sum of an empty bucket is 0, but that of nothing but NaN is NaN.
    reduced.add(time, reducer === 'sum' && !aggregator.used ? Number.NaN : aggregator.value);
  }
  return reduced;
}
