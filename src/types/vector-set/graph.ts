import { Random } from '../../base/random.ts';

// Redis does not index the vector sets that it loads: it searches the graph that stands in the file. That graph must have
// every link in both directions, must be connected, and should link vectors that are near each other. Building it as
// Redis does would make a save as slow as all the VADDs together. So it is made from random trees. A tree halves the
// vectors again and again, by which of two of them each is nearer to, and so puts them in a row where neighbours tend
// to be similar. Each vector is then linked to the best few among those that follow it. Several trees make up for each
// other's cuts. Long vectors are folded into short ones first, so that the cost does not grow with the dimension.

const MAX_WIDTH = 64;
const TREES = 7;
const LEAF_SIZE = 12;
/** How many of the following vectors are candidates in a row. */
const WINDOW = 16;
const MAX_DEGREE = 32;
/** As in Redis, each layer has a quarter of the nodes below it. */
const LAYER_BITS = 2;

/** The highest layer of a graph of so many nodes. */
export const topLevelOf = (size: number): number => Math.floor((31 - Math.clz32(size)) / LAYER_BITS);

/** Directions of at most `MAX_WIDTH` components, by node. */
class Points {
  private readonly width: number;
  private readonly components: Float32Array;

  constructor(size: number, dimension: number, directionOf: (node: number) => Float32Array, random: Random) {
    const width = Math.min(dimension, MAX_WIDTH);
    const signs = new Int8Array(dimension).map(() => (random.int32() < 0 ? -1 : 1));
    this.width = width;
    this.components = new Float32Array(size * width);
    for (let node = 0; node < size; node++) {
      const direction = directionOf(node);
      const point = this.components.subarray(node * width, (node + 1) * width);
      for (let i = 0; i < dimension; i++) point[i % width] += signs[i] * direction[i];
      const norm = Math.sqrt(this.similarity(node, node));
      for (let i = 0; i < width; i++) point[i] = point[i] / norm || 0;
    }
  }

  similarity(a: number, b: number): number {
    const { components, width } = this;
    let dot = 0;
    for (let i = a * width, j = b * width, end = i + width; i < end; i++, j++) dot += components[i] * components[j];
    return dot;
  }
}

/** The links among every 4^level-th node. */
class Layer {
  private readonly nodes: Int32Array;
  private readonly degrees: Uint8Array;
  private readonly links: Int32Array;
  private readonly shift: number;

  constructor(
    private readonly points: Points,
    size: number,
    level: number,
    private readonly maxDegree: number,
  ) {
    this.shift = level * LAYER_BITS;
    this.nodes = new Int32Array(((size - 1) >> this.shift) + 1).map((_, index) => index << this.shift);
    this.degrees = new Uint8Array(this.nodes.length);
    this.links = new Int32Array(this.nodes.length * maxDegree);
  }

  has(node: number): boolean {
    return node % (1 << this.shift) === 0;
  }

  linksOf(node: number): Int32Array {
    const first = (node >> this.shift) * this.maxDegree;
    return this.links.subarray(first, first + this.degrees[node >> this.shift]);
  }

  build(random: Random): this {
    const { nodes } = this;
    // Each link also counts for the node at its other end.
    const linksEachTree = Math.ceil(this.maxDegree / 2 / (TREES + 1));
    const leanings = new Float32Array(nodes.length);
    for (let tree = 0; tree < TREES; tree++) {
      this.arrange(nodes, leanings, random);
      // This chain is what makes the layer connected.
      if (tree === 0) for (let at = 1; at < nodes.length; at++) this.link(nodes[at - 1], nodes[at]);
      for (let at = 0; at < nodes.length; at++) this.linkToBestAfter(at, linksEachTree);
    }
    return this;
  }

  /** Sorts `row` into the order of a random tree's leaves. */
  private arrange(row: Int32Array, leanings: Float32Array, random: Random): void {
    if (row.length <= LEAF_SIZE) return;
    const { points, shift } = this;
    const [left, right] = [row[random.below(row.length)], row[random.below(row.length)]];
    for (const node of row) leanings[node >> shift] = points.similarity(node, right) - points.similarity(node, left);
    let middle = 0;
    for (let at = 0; at < row.length; at++) {
      const node = row[at];
      if (leanings[node >> shift] >= 0) continue;
      row[at] = row[middle];
      row[middle++] = node;
    }
    // Equal vectors all lean the same way. Keeping the cut off the ends bounds the depth.
    const margin = (row.length >> 3) + 1;
    const cut = Math.max(margin, Math.min(row.length - margin, middle));
    this.arrange(row.subarray(0, cut), leanings, random);
    this.arrange(row.subarray(cut), leanings, random);
  }

  private linkToBestAfter(at: number, count: number): void {
    const { nodes, points } = this;
    const node = nodes[at];
    if (!this.hasRoom(node)) return;
    const candidates: { other: number; similarity: number }[] = [];
    const linked = this.linksOf(node);
    for (const other of nodes.subarray(at + 1, at + 1 + WINDOW)) {
      if (this.hasRoom(other) && !linked.includes(other))
        candidates.push({ other, similarity: points.similarity(node, other) });
    }
    for (let left = count; left > 0 && candidates.length > 0 && this.hasRoom(node); left--) {
      const best = candidates.reduce((a, b) => (b.similarity > a.similarity ? b : a));
      candidates.splice(candidates.indexOf(best), 1);
      this.link(node, best.other);
    }
  }

  private hasRoom(node: number): boolean {
    return this.degrees[node >> this.shift] < this.maxDegree;
  }

  private link(a: number, b: number): void {
    const { links, degrees, shift, maxDegree } = this;
    links[(a >> shift) * maxDegree + degrees[a >> shift]++] = b;
    links[(b >> shift) * maxDegree + degrees[b >> shift]++] = a;
  }
}

/** A node's links in one layer. */
export interface Links {
  readonly nodes: Int32Array;
  /** How many it may have. */
  readonly capacity: number;
  /** Which link Redis should give up first for a better one, and about how long that link is. */
  readonly farthest: { readonly index: number; readonly distance: number };
}

/** An HNSW graph over nodes that are numbered from 0. The same vectors always give the same graph. */
export class Graph {
  private readonly points: Points;
  private readonly layers: readonly Layer[];

  constructor(
    size: number,
    dimension: number,
    private readonly links: number,
    directionOf: (node: number) => Float32Array,
  ) {
    const random = new Random(1);
    this.points = new Points(size, dimension, directionOf, random);
    this.layers = Array.from({ length: topLevelOf(size) + 1 }, (_, level) =>
      new Layer(this.points, size, level, Math.min(this.capacityAt(level), MAX_DEGREE)).build(random),
    );
  }

  /** For each layer that has the node, from the lowest. */
  linksOf(node: number): Links[] {
    return this.layers
      .filter((layer) => layer.has(node))
      .map((layer, level) => {
        const nodes = layer.linksOf(node);
        let farthest = { index: 0, distance: 0 };
        for (let index = 0; index < nodes.length; index++) {
          const distance = 1 - this.points.similarity(node, nodes[index]);
          if (distance > farthest.distance) farthest = { index, distance };
        }
        return { nodes, capacity: this.capacityAt(level), farthest };
      });
  }

  private capacityAt(level: number): number {
    return level === 0 ? this.links * 2 : this.links;
  }
}
