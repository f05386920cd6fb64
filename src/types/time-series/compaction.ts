import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Database } from '../../store/database.ts';
import type { Aggregator } from './aggregator.ts';
import type { Sample } from './chunk.ts';
import { Links } from './links.ts';
import type { Rule } from './rule.ts';
import type { Span } from './samples.ts';
import type { TimeSeries } from './series.ts';
import { earlier, minus, plus } from './time.ts';

/** Changes a series that has rules, and keeps their destinations in step. The caller reports the series' own change. */
export class Compaction {
  constructor(
    private readonly db: Database,
    private readonly key: Slice,
    private readonly series: TimeSeries,
  ) {}

  set(sample: Sample): void {
    const { series } = this;
    const previous = series.newest;
    series.set(sample.time, sample.value);
    for (const rule of series.rules) {
      if (!previous || sample.time > previous.time) {
        const closed = rule.advance(sample, previous);
        if (closed) this.change(rule, (destination) => destination.set(closed.time, closed.value));
      } else if (rule.startOf(sample.time) === rule.startOf(previous.time)) this.reopen(rule);
      else this.change(rule, (destination) => this.rewriteBucket(rule, sample.time, destination));
    }
  }

  /** Returns how many samples there were. */
  delete(span: Span): number {
    const { samples, rules } = this.series;
    const to = earlier(span.to, samples.lastTime);
    const deleted = samples.delete(span);
    if (deleted > 0) for (const rule of rules) this.followDeletion(rule, { from: span.from, to });
    return deleted;
  }

  private followDeletion(rule: Rule, { from, to }: Span): void {
    const { samples } = this.series;
    const wasOpenAt = rule.openAt;
    const openAt = rule.startOf(samples.lastTime);
    const [first, last] = [rule.bucketOf(from), rule.bucketOf(to)];
    // When the newest bucket is emptied, the one before it is the open one again, and leaves the destination.
    if (last.from >= openAt && wasOpenAt !== undefined) this.reopen(rule);
    if (rule.openAt === wasOpenAt && first.from >= openAt) return;
    this.change(rule, (destination) => {
      destination.samples.delete({ from: plus(first.to, 1), to: minus(last.from, 1) });
      for (const start of new Set([first.from, last.from])) this.rewriteBucket(rule, start, destination);
      if (rule.openAt !== undefined) destination.samples.delete({ from: rule.openAt, to: rule.openAt });
    });
  }

  /** Works the bucket of the newest sample out anew. */
  private reopen(rule: Rule): void {
    const { count, lastTime } = this.series.samples;
    const bucket = rule.bucketOf(lastTime);
    rule.openAt = count === 0 ? undefined : bucket.from;
    rule.aggregator = this.aggregate(rule, bucket);
  }

  private rewriteBucket(rule: Rule, time: Int64, destination: TimeSeries): void {
    const bucket = rule.bucketOf(time);
    const aggregator = this.aggregate(rule, bucket);
    const next = rule.aggregatorName === 'twa' && this.series.sampleAfter(bucket.to);
    if (next) aggregator.leave(next);
    if (aggregator.used) destination.set(bucket.from, aggregator.value);
    else destination.samples.delete({ from: bucket.from, to: bucket.from });
  }

  private aggregate(rule: Rule, bucket: Span): Aggregator {
    const { series } = this;
    const aggregator = rule.begin(bucket, rule.aggregatorName === 'twa' ? series.sampleBefore(bucket.from) : undefined);
    for (const cursor = series.read(bucket); cursor.next(); ) aggregator.offer(cursor.time, cursor.value);
    return aggregator;
  }

  private change(rule: Rule, edit: (destination: TimeSeries) => void): void {
    const destination = new Links(this.db, 'write').openDestination(this.key.toString(), this.series, rule);
    if (!destination) return;
    edit(destination);
    this.db.collections.changed(destination, 'ts.add:dest');
  }
}
