import { addInt64, INT64_MAX, type Int64, toInt64 } from '../../base/int64.ts';
import { murmurHash32 } from '../../bytes/murmur.ts';
import type { Slice } from '../../bytes/slice.ts';
import { Sketch } from './sketch.ts';

export const MAX_COUNT = 2 ** 32 - 1;
/** Of a count-min or top-k sketch. Each row costs every item a hash. */
export const MAX_DEPTH = 65_535;
export const COUNTER_BYTES = 4;

export interface WeightedSketch {
  readonly sketch: CountMinSketch;
  readonly weight: Int64;
}

/** The weighted sum of the counters at one offset. It is exact wherever it could be a counter's value. */
function sumAt(sources: readonly WeightedSketch[], at: number): number {
  let sum = 0;
  let magnitude = 0;
  for (const { sketch, weight } of sources) {
    const term = sketch.counters.view.getUint32(at, true) * Number(weight);
    sum += term;
    magnitude += Math.abs(term);
  }
  if (magnitude <= Number.MAX_SAFE_INTEGER) return sum;
  const terms = sources.map(({ sketch, weight }) => BigInt(sketch.counters.view.getUint32(at, true)) * BigInt(weight));
  return Number(terms.reduce((a, b) => a + b));
}

/** A count-min sketch (Cormode and Muthukrishnan, 2005). An item has a counter in each row, and the least is its count. */
export class CountMinSketch extends Sketch {
  width = 0;
  depth = 0;
  /** The sum of all increments. */
  total: Int64 = 0;

  get counters(): Slice {
    return this.blocks[0];
  }

  initialise(width: number, depth: number): this {
    this.width = width;
    this.depth = depth;
    this.addBlock(width * depth * COUNTER_BYTES);
    return this;
  }

  count(item: Slice): number {
    const { view } = this.counters;
    let least = MAX_COUNT;
    for (let row = 0; row < this.depth; row++) least = Math.min(least, view.getUint32(this.offsetOf(item, row), true));
    return least;
  }

  /** Returns the item's new count. Counters stop at `MAX_COUNT`. */
  increment(item: Slice, amount: Int64): number {
    const { view } = this.counters;
    let least = MAX_COUNT;
    for (let row = 0; row < this.depth; row++) {
      const at = this.offsetOf(item, row);
      const count = Math.min(MAX_COUNT, view.getUint32(at, true) + Number(amount));
      view.setUint32(at, count, true);
      least = Math.min(least, count);
    }
    this.total = addInt64(this.total, amount) ?? INT64_MAX;
    return least;
  }

  /** The sources have its width and depth, and may include it. Returns false, and changes nothing, on an overflow. */
  becomeSumOf(sources: readonly WeightedSketch[]): boolean {
    const { view, length } = this.counters;
    const total = toInt64(sources.reduce((sum, { sketch, weight }) => sum + BigInt(sketch.total) * BigInt(weight), 0n));
    if (total === undefined || total < 0) return false;
    for (let at = 0; at < length; at += COUNTER_BYTES) {
      const sum = sumAt(sources, at);
      if (sum < 0 || sum > MAX_COUNT) return false;
    }
    for (let at = 0; at < length; at += COUNTER_BYTES) view.setUint32(at, sumAt(sources, at), true);
    this.total = total;
    return true;
  }

  protected get numbers(): number[] {
    const total = BigInt(this.total);
    return [this.width, this.depth, Number(total >> 32n), Number(BigInt.asUintN(32, total))];
  }

  protected restore([width, depth, totalHigh, totalLow]: readonly number[]): void {
    this.width = width;
    this.depth = depth;
    this.total = toInt64((BigInt(totalHigh) << 32n) | BigInt(totalLow)) as Int64;
  }

  private offsetOf(item: Slice, row: number): number {
    return (row * this.width + (murmurHash32(item, row) % this.width)) * COUNTER_BYTES;
  }
}
