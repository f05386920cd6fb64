import type { Int64 } from '../../base/int64.ts';
import type { Cursor, Sample } from './chunk.ts';
import type { Span } from './samples.ts';
import type { TimeSeries } from './series.ts';

/** Which samples a query reads, and in which order. */
export interface Selector extends Span {
  readonly reverse: boolean;
  readonly times: ReadonlySet<Int64> | undefined;
  readonly values: { readonly min: number; readonly max: number } | undefined;
}

/** The samples of one series that a query reads. */
export class Selection implements Cursor {
  time: Int64 = 0;
  value = 0;
  private readonly stored: Cursor;
  private storedEnded = false;
  /** A rule's open bucket, while it is yet to be read. */
  private pending: Sample | undefined;

  /** `openBucket` is what LATEST adds. It counts only if it is after the series' own samples. */
  constructor(
    readonly series: TimeSeries,
    readonly selector: Selector,
    openBucket?: Sample,
  ) {
    this.stored = series.read(selector, selector.reverse);
    const inSpan = openBucket && openBucket.time >= selector.from && openBucket.time <= selector.to;
    this.pending = inSpan && series.samples.endsBefore(openBucket.time) ? openBucket : undefined;
  }

  next(): boolean {
    const { times, values } = this.selector;
    for (let sample = this.unfiltered(); sample; sample = this.unfiltered()) {
      const { time, value } = sample;
      if ((times && !times.has(time)) || (values && !(value >= values.min && value <= values.max))) continue;
      this.time = time;
      this.value = value;
      return true;
    }
    return false;
  }

  private unfiltered(): Sample | undefined {
    const { pending } = this;
    if (!this.storedEnded && !(pending && this.selector.reverse)) {
      if (this.stored.next()) return this.stored;
      this.storedEnded = true;
    }
    this.pending = undefined;
    return pending;
  }
}
