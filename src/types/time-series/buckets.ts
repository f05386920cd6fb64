import { INT64_MAX, type Int64 } from '../../base/int64.ts';
import type { Aggregator } from './aggregator.ts';
import { type AggregatorName, newAggregator } from './aggregators.ts';
import type { Sample } from './chunk.ts';
import type { Rows } from './rows.ts';
import { Selection } from './selection.ts';
import { bucketStart, earlier, type Grid, later, minus, plus } from './time.ts';

export interface Aggregation extends Grid {
  readonly names: readonly AggregatorName[];
  /** How far after its start a bucket is reported. */
  readonly reportOffset: Int64;
  /** EMPTY. */
  readonly reportsEmpty: boolean;
}

/** Reads a selection bucket by bucket, in its own direction, and adds a row for each until there are `limit`. */
export class BucketReader {
  private readonly reverse: boolean;
  /** The sample that was read last before the current bucket. */
  private behind: Sample | undefined = undefined;
  /** The next sample to read. It is undefined at the end of the selection. */
  private ahead: Sample | undefined = undefined;
  /** For `twa`, the first sample past the end of the selection. */
  private beyond: Sample | undefined = undefined;
  /** The number that `last` reports for an empty bucket: the newest before it. */
  private carried: Sample | undefined = undefined;

  constructor(
    private readonly selection: Selection,
    private readonly aggregation: Aggregation,
    private readonly rows: Rows,
    private readonly limit: number,
  ) {
    this.reverse = selection.selector.reverse;
  }

  read(): void {
    const { selection, aggregation, reverse } = this;
    const { from, to } = selection.selector;
    if (from > to) return;
    if (aggregation.names.includes('twa')) {
      const [before, after] = [selection.series.sampleBefore(from), selection.series.sampleAfter(to)];
      [this.behind, this.beyond] = reverse ? [after, before] : [before, after];
    }
    // Gaps lie between two samples. Only `twa` knows of samples outside the range, and so of gaps at its ends.
    let gapStart = this.behind && bucketStart(aggregation, reverse ? to : from);
    this.advance();
    while (this.ahead && this.rows.length < this.limit) {
      const start = bucketStart(aggregation, this.ahead.time);
      if (gapStart !== undefined) this.readGap(gapStart, start);
      if (this.rows.length < this.limit) this.readBucket(start);
      gapStart = this.following(start);
    }
    if (this.beyond && gapStart !== undefined) {
      this.readGap(gapStart, this.following(bucketStart(aggregation, reverse ? from : to)));
    }
  }

  private advance(): void {
    this.ahead = this.selection.next() ? this.selection : undefined;
  }

  private following(start: Int64): Int64 {
    return (this.reverse ? minus : plus)(start, this.aggregation.duration);
  }

  /** The buckets from `first` up to, and without, `stop`. */
  private readGap(first: Int64, stop: Int64): void {
    if (!this.aggregation.reportsEmpty || first === stop) return;
    const buckets = Math.abs(Number(BigInt(minus(stop, first)) / BigInt(this.aggregation.duration)));
    const count = Math.min(buckets, this.limit - this.rows.length);
    this.rows.allowance.spendEmptyBuckets(count);
    for (let i = 0, start = first; i < count; i++, start = this.following(start)) this.report(start, this.begin(start));
  }

  private readBucket(start: Int64): void {
    const end = plus(start, this.aggregation.duration);
    const aggregators = this.begin(start);
    let { time, value } = this.selection;
    while (this.ahead && this.ahead.time >= start && this.ahead.time < end) {
      ({ time, value } = this.ahead);
      for (const aggregator of aggregators) aggregator.offer(time, value);
      this.advance();
    }
    this.behind = { time, value };
    if (this.aggregation.reportsEmpty || aggregators.some(({ used }) => used)) this.report(start, aggregators);
  }

  private begin(start: Int64): Aggregator[] {
    const { from, to } = this.selection.selector;
    const [low, high] = [later(start, from), earlier(plus(start, this.aggregation.duration), to)];
    return this.aggregation.names.map((name) => {
      const aggregator = newAggregator(name, this.reverse);
      aggregator.enter(this.reverse ? high : low, this.reverse ? low : high, this.behind);
      return aggregator;
    });
  }

  private report(start: Int64, aggregators: readonly Aggregator[]): void {
    const { names, reportOffset } = this.aggregation;
    const next = this.ahead ?? this.beyond;
    this.rows.add(earlier(plus(later(start, 0), reportOffset), INT64_MAX), 0);
    aggregators.forEach((aggregator, column) => {
      if (next) aggregator.leave(next);
      this.rows.setInLast(column, names[column] === 'last' ? this.lastOf(start, aggregator) : aggregator.value);
    });
  }

  private lastOf(start: Int64, { used, value }: Aggregator): number {
    if (used) {
      this.carried = { time: start, value };
      return value;
    }
    if (!this.carried || this.carried.time >= start) this.carried = this.newestNumberBefore(start);
    return this.carried.value;
  }

  private newestNumberBefore(start: Int64): Sample {
    const { ahead, selection } = this;
    if (this.reverse && ahead && !Number.isNaN(ahead.value)) return { time: ahead.time, value: ahead.value };
    const older = new Selection(selection.series, {
      ...selection.selector,
      from: 0,
      to: minus(start, 1),
      reverse: true,
    });
    while (older.next()) if (!Number.isNaN(older.value)) return older;
    return { time: -Infinity, value: Number.NaN };
  }
}
