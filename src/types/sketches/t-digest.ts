import { mergeSort } from '../../base/merge-sort.ts';
import { Sketch } from './sketch.ts';

// A merging t-digest (Dunning and Ertl, 2019). It describes a distribution by nodes, each a mean and a weight. New values
// wait as nodes of weight 1. Compressing joins neighbours, eagerly in the middle and hardly at all near the two ends.

export const MAX_COMPRESSION = 1_000_000;
/** Weights are doubles, which count exactly up to here. */
export const MAX_WEIGHT = Number.MAX_SAFE_INTEGER;
export const NODE_BYTES = 16;
const WEIGHT = 8;
const FEWEST_NODES = 4;

export const nodeCapacityOf = (compression: number): number => 6 * compression + 10;

function jointMean(mean: number, added: number, addedWeight: number, jointWeight: number): number {
  const moved = mean + ((added - mean) * addedWeight) / jointWeight;
  if (Number.isFinite(moved)) return moved;
  // Near the largest doubles the difference overflows. This form does not, but it rounds otherwise than Redis.
  const share = addedWeight / jointWeight;
  return Math.min(added, Math.max(mean, mean * (1 - share) + added * share));
}

/** Its one block has the merged nodes by rising mean, and then those that wait. The block grows as they come. */
export class TDigest extends Sketch {
  compression = 0;
  min = Number.MAX_VALUE;
  max = -Number.MAX_VALUE;
  nodes = 0;
  weight = 0;
  mergedNodes = 0;
  mergedWeight = 0;
  compressions = 0;

  get capacity(): number {
    return nodeCapacityOf(this.compression);
  }

  /** Makes it an empty digest, whatever it held. */
  initialise(compression: number): this {
    this.release();
    this.addBlock(0);
    this.restore([compression, Number.MAX_VALUE, -Number.MAX_VALUE, 0, 0, 0, 0, 0]);
    return this;
  }

  meanAt(index: number): number {
    return this.blocks[0].view.getFloat64(index * NODE_BYTES, true);
  }

  weightAt(index: number): number {
    return this.blocks[0].view.getFloat64(index * NODE_BYTES + WEIGHT, true);
  }

  setNode(index: number, mean: number, weight: number): void {
    const { view } = this.blocks[0];
    view.setFloat64(index * NODE_BYTES, mean, true);
    view.setFloat64(index * NODE_BYTES + WEIGHT, weight, true);
  }

  add(mean: number, weight = 1): void {
    if (this.nodes >= this.capacity - 1) this.compress();
    this.append(mean, weight);
    if (mean < this.min) this.min = mean;
    if (mean > this.max) this.max = mean;
  }

  /** Adds a waiting node, and does nothing else. */
  append(mean: number, weight: number): void {
    if (this.nodes * NODE_BYTES === this.blocks[0].length) {
      const old = this.removeLastBlock();
      const wanted = Math.min(this.capacity, Math.max(FEWEST_NODES, 2 * this.nodes));
      this.addBlock(Math.max(wanted, this.nodes + 1) * NODE_BYTES).write(old);
    }
    this.setNode(this.nodes++, mean, weight);
    this.weight += weight;
  }

  absorb(source: TDigest): void {
    this.compress();
    source.compress();
    for (let index = 0; index < source.nodes; index++) this.add(source.meanAt(index), source.weightAt(index));
    this.min = Math.min(this.min, source.min);
    this.max = Math.max(this.max, source.max);
  }

  /** Afterwards all nodes stand by rising mean. As in Redis, a lone value still counts as waiting. */
  compress(): void {
    if (this.nodes === this.mergedNodes || this.weight <= 1) return;
    const { weight: total } = this;
    const scale = this.compression / (2 * Math.PI * total * Math.log(total));
    const mayEndAt = (position: number, weight: number): boolean =>
      weight * scale <= (position / total) * (1 - position / total);
    const sorted = this.sortedNodes();
    let last = 0;
    let weightBefore = 0;
    this.setNode(0, sorted[0], sorted[1]);
    for (let at = 2; at < sorted.length; at += 2) {
      const [mean, weight] = [sorted[at], sorted[at + 1]];
      const joint = this.weightAt(last) + weight;
      if (mayEndAt(weightBefore, joint) && mayEndAt(weightBefore + joint, joint)) {
        this.setNode(last, jointMean(this.meanAt(last), mean, weight, joint), joint);
      } else {
        weightBefore += this.weightAt(last);
        this.setNode(++last, mean, weight);
      }
    }
    this.nodes = last + 1;
    this.markMerged();
    this.compressions++;
    // Reads compress too. They report no change, but this one must survive packing.
    this.modified = true;
  }

  markMerged(): void {
    this.mergedNodes = this.nodes;
    this.mergedWeight = this.weight;
  }

  protected get numbers(): number[] {
    const { compression, min, max, nodes, weight, mergedNodes, mergedWeight, compressions } = this;
    return [compression, min, max, nodes, weight, mergedNodes, mergedWeight, compressions];
  }

  protected restore(numbers: readonly number[]): void {
    [this.compression, this.min, this.max, this.nodes, this.weight] = numbers;
    [this.mergedNodes, this.mergedWeight, this.compressions] = numbers.slice(5);
  }

  /** Means and weights in turn. */
  private sortedNodes(): Float64Array {
    const indexes = new Int32Array(this.nodes).map((_, index) => index);
    const order = mergeSort(indexes, (a, b) => Math.sign(this.meanAt(a) - this.meanAt(b)) || a - b);
    const sorted = new Float64Array(2 * this.nodes);
    for (let rank = 0; rank < order.length; rank++) {
      sorted[2 * rank] = this.meanAt(order[rank]);
      sorted[2 * rank + 1] = this.weightAt(order[rank]);
    }
    return sorted;
  }
}
