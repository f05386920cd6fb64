import { INT64_MAX, type Int64, UINT64_MAX } from '../../base/int64.ts';
import { ensure } from '../../rdb/format.ts';
import type { Aggregator } from './aggregator.ts';
import { AGGREGATOR_NAMES, type AggregatorName, newAggregator } from './aggregators.ts';
import type { Sample } from './chunk.ts';
import type { FieldInput, FieldOutput } from './fields.ts';
import type { Span } from './samples.ts';
import { bucketStart, type Grid, later, minus, plus } from './time.ts';

/** Each sample of a series goes through all its rules. */
export const MAX_RULES = 1024;

/** Stands in a file for a rule that has no open bucket. */
const NO_BUCKET = UINT64_MAX;

/** A compaction rule, which its source holds. */
export class Rule implements Grid {
  /** The start of the bucket that the source's newest sample is in. It is not in the destination yet. */
  openAt: Int64 | undefined = undefined;
  /** What the open bucket has had so far. */
  aggregator: Aggregator;

  constructor(
    public destination: string,
    readonly aggregatorName: AggregatorName,
    readonly duration: Int64,
    readonly alignment: Int64,
  ) {
    this.aggregator = newAggregator(aggregatorName);
  }

  static load(destination: string, input: FieldInput): Rule {
    const [duration, alignment, number] = [input.unsigned(), input.unsigned(), input.unsigned()];
    const name = AGGREGATOR_NAMES[Number(number) - 1];
    ensure(name, 'a compaction rule has an unknown aggregator');
    ensure(duration > 0 && duration <= INT64_MAX && alignment <= INT64_MAX, 'a compaction rule has impossible buckets');
    const rule = new Rule(destination, name, duration, alignment);
    const openAt = input.unsigned();
    if (openAt <= INT64_MAX) rule.openAt = openAt;
    rule.aggregator.used = input.unsigned() !== 0;
    rule.aggregator.load(input);
    return rule;
  }

  /** All but the destination. */
  save(output: FieldOutput): void {
    output.unsigned(this.duration);
    output.unsigned(this.alignment);
    output.unsigned(AGGREGATOR_NAMES.indexOf(this.aggregatorName) + 1);
    output.unsigned(this.openAt ?? NO_BUCKET);
    output.unsigned(this.aggregator.used ? 1 : 0);
    this.aggregator.save(output);
  }

  /** The timestamp under which the bucket of this time stands in the destination. */
  startOf(time: Int64): Int64 {
    return later(0, bucketStart(this, time));
  }

  bucketOf(time: Int64): Span {
    return { from: this.startOf(time), to: plus(bucketStart(this, time), minus(this.duration, 1)) };
  }

  /** An empty aggregator for a bucket, which comes after the sample `previous`. */
  begin({ from, to }: Span, previous: Sample | undefined): Aggregator {
    const aggregator = newAggregator(this.aggregatorName);
    aggregator.enter(from, plus(to, 1), previous);
    return aggregator;
  }

  /** Takes the source's newest sample. If that closes a bucket that has a value, it returns the destination's sample. */
  advance(sample: Sample, previous: Sample | undefined): Sample | undefined {
    const start = this.startOf(sample.time);
    let closed: Sample | undefined;
    if (start !== this.openAt) {
      this.aggregator.leave(sample);
      if (this.openAt !== undefined && this.aggregator.used)
        closed = { time: this.openAt, value: this.aggregator.value };
      // A rule knows nothing of the samples that came before it.
      this.aggregator = this.begin(this.bucketOf(sample.time), this.openAt === undefined ? undefined : previous);
      this.openAt = start;
    }
    this.aggregator.offer(sample.time, sample.value);
    return closed;
  }
}
