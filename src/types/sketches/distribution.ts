import type { TDigest } from './t-digest.ts';

/** The first index below `count` at which `holds` is true, or `count`. It must stay true from there on. */
function firstWhere(count: number, holds: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * The estimates of a t-digest that is not empty. A position is a weight from 0 to the total, counted from the smallest
 * value. A node's mean stands at the centre of its weight, and the values between two nodes lie on a straight line. A
 * node of weight 1 is a real observation, so it fills its whole unit.
 */
export class Distribution {
  /** The position at which each node starts, and then the total. */
  private readonly starts: Float64Array;

  constructor(private readonly digest: TDigest) {
    digest.compress();
    this.starts = new Float64Array(digest.nodes + 1);
    for (let node = 0; node < digest.nodes; node++) this.starts[node + 1] = this.starts[node] + digest.weightAt(node);
  }

  valueAt(position: number): number {
    const { digest } = this;
    if (position < 1) return digest.min;
    if (position > digest.weight - 1) return digest.max;
    const right = firstWhere(digest.nodes, (node) => this.centreOf(node) > position);
    if (right === 0 || right === digest.nodes) return digest.meanAt(Math.max(0, right - 1));
    const [low, high] = [digest.meanAt(right - 1), digest.meanAt(right)];
    const fromLeft = position - this.centreOf(right - 1) - this.reachOf(right - 1);
    const toRight = this.centreOf(right) - position - this.reachOf(right);
    if (fromLeft < 0) return low;
    if (toRight <= 0) return high;
    return Math.max(low, Math.min(high, (low * toRight + high * fromLeft) / (toRight + fromLeft)));
  }

  /** The weight of the smaller values, and half that of the equal ones. */
  positionOf(value: number): number {
    const { digest, starts } = this;
    const equal = firstWhere(digest.nodes, (node) => digest.meanAt(node) >= value);
    const right = firstWhere(digest.nodes, (node) => digest.meanAt(node) > value);
    if (equal < right || right === 0 || right === digest.nodes) return (starts[equal] + starts[right]) / 2;
    const [low, high] = [digest.meanAt(right - 1), digest.meanAt(right)];
    const from = this.centreOf(right - 1) + this.reachOf(right - 1);
    const span = this.centreOf(right) - this.reachOf(right) - from;
    const offset = (span * (value - low)) / (high - low);
    // Near the largest doubles a difference overflows, unless its terms are halved.
    return from + (Number.isFinite(offset) ? offset : span * ((value / 2 - low / 2) / (high / 2 - low / 2)));
  }

  /** The mean of the values between two positions. */
  meanBetween(from: number, to: number): number {
    const { digest, starts } = this;
    let sum = 0;
    for (let node = 0; node < digest.nodes && starts[node] < to; node++) {
      const weight = Math.min(to, starts[node + 1]) - Math.max(from, starts[node]);
      if (weight > 0) sum += digest.meanAt(node) * weight;
    }
    return sum / (to - from);
  }

  private centreOf(node: number): number {
    return this.starts[node] + this.digest.weightAt(node) / 2;
  }

  /** How far from its centre a node's mean holds exactly. */
  private reachOf(node: number): number {
    return this.digest.weightAt(node) === 1 ? 0.5 : 0;
  }
}
