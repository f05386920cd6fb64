const TICKS_A_MICROSECOND = 16;
/** About a minute. Anything longer counts as this. */
const MAX_TICKS = 2 ** 30 - 1;
const BUCKETS_AN_OCTAVE = 8;

/** The longest duration in a bucket, in microseconds. Every power of two ends a bucket. */
function upperBound(bucket: number): number {
  const shift = Math.max(0, Math.floor(bucket / BUCKETS_AN_OCTAVE) - 1);
  return ((bucket - shift * BUCKETS_AN_OCTAVE + 1) * 2 ** shift) / TICKS_A_MICROSECOND;
}

/** Counts durations in buckets that are at most an eighth as wide as their durations are long. */
export class DurationHistogram {
  private readonly counts: number[] = [];

  add(microseconds: number): void {
    const ticks = Math.min(microseconds * TICKS_A_MICROSECOND, MAX_TICKS) | 0;
    // A bucket is named by the four leading bits of its ticks and by how many bits follow them.
    const shift = Math.max(0, 28 - Math.clz32(ticks));
    const bucket = shift * BUCKETS_AN_OCTAVE + (ticks >> shift);
    while (this.counts.length <= bucket) this.counts.push(0);
    this.counts[bucket]++;
  }

  /** The microseconds within which `percent` of the durations lie. */
  percentile(percent: number): number {
    const total = this.counts.reduce((sum, count) => sum + count, 0);
    let missing = Math.max(1, Math.round((total * percent) / 100));
    for (const [bucket, count] of this.counts.entries()) {
      missing -= count;
      if (missing <= 0) return upperBound(bucket);
    }
    return 0;
  }

  /** How many durations lie within 1, 2, 4 … microseconds. A bound that adds none is left out. */
  cumulative(): Map<number, number> {
    const totals = new Map<number, number>();
    let total = 0;
    let bound = 1;
    for (const [bucket, count] of this.counts.entries()) {
      while (bound < upperBound(bucket)) bound *= 2;
      total += count;
      if (count > 0) totals.set(bound, total);
    }
    return totals;
  }
}
