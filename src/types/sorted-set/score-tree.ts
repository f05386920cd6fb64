import { assertLayout } from '../../base/assert.ts';
import { CACHE_LINE_BYTES } from '../../store/size-classes.ts';

const CAPACITY = 128;
/** A node with fewer cells in use joins its neighbour or takes some of its cells. */
const FEWEST = CAPACITY / 4;
const NODE_OVERHEAD_BYTES = 320;
const NODE_BYTES = CAPACITY * 12 + NODE_OVERHEAD_BYTES;
const SCORES_A_LINE = 8;
const NO_COUNTS = new Int32Array(0);

assertLayout(
  Number.isInteger(FEWEST) && 2 * FEWEST <= CAPACITY,
  'a full node can be halved without leaving too few cells',
);
assertLayout(
  SCORES_A_LINE * Float64Array.BYTES_PER_ELEMENT === CACHE_LINE_BYTES,
  'a search reads one score from each cache line',
);

/** Orders entries of equal score: negative, zero or positive as the entry `id` stands before, at or after `other`. */
export type TieBreaker = (id: number, other: number) => number;

/** In a leaf a cell is an entry. In a branch it is a child, with a copy of its first entry and its number of entries. */
class TreeNode {
  length = 0;
  readonly scores: Float64Array;
  readonly ids: Int32Array;
  readonly counts: Int32Array;
  readonly children: TreeNode[] = [];

  constructor(readonly isLeaf: boolean) {
    const memory = new ArrayBuffer(CAPACITY * (isLeaf ? 12 : 16));
    this.scores = new Float64Array(memory, 0, CAPACITY);
    this.ids = new Int32Array(memory, CAPACITY * 8, CAPACITY);
    this.counts = isLeaf ? NO_COUNTS : new Int32Array(memory, CAPACITY * 12, CAPACITY);
  }

  /** How many entries lie under the cells before `cell`. */
  countBefore(cell: number): number {
    if (this.isLeaf) return cell;
    let count = 0;
    for (let i = 0; i < cell; i++) count += this.counts[i];
    return count;
  }

  /** Moves the cells from `from` on so that they start at `to`, which opens or closes a gap. */
  shift(from: number, to: number): void {
    if (from < this.length) {
      this.scores.copyWithin(to, from, this.length);
      this.ids.copyWithin(to, from, this.length);
      if (!this.isLeaf) this.counts.copyWithin(to, from, this.length);
    }
    this.length += to - from;
  }

  /** Moves `count` cells, from `from` on, into `target` at `at`. */
  give(from: number, count: number, target: TreeNode, at: number): void {
    target.shift(at, at + count);
    target.scores.set(this.scores.subarray(from, from + count), at);
    target.ids.set(this.ids.subarray(from, from + count), at);
    if (!this.isLeaf) {
      target.counts.set(this.counts.subarray(from, from + count), at);
      target.children.splice(at, 0, ...this.children.splice(from, count));
    }
    this.shift(from + count, from);
  }

  adopt(cell: number, child: TreeNode): void {
    this.shift(cell, cell + 1);
    this.children.splice(cell, 0, child);
    this.recount(cell);
  }

  /**
   * Refreshes a branch's copy of its child's first entry. The copy must never name a removed entry, whose member could
   * no longer be compared.
   */
  copyFirstEntry(cell: number): void {
    const child = this.children[cell];
    this.scores[cell] = child.scores[0];
    this.ids[cell] = child.ids[0];
  }

  recount(cell: number): void {
    const child = this.children[cell];
    this.counts[cell] = child.countBefore(child.length);
    this.copyFirstEntry(cell);
  }
}

/**
 * A B+ tree of (score, id) entries whose branches count the entries below them, so that an entry is found by its score
 * or by its rank in O(log n). Entries lie in typed arrays, out of the garbage collector's sight.
 */
export class ScoreTree {
  private root = new TreeNode(true);
  private nodes = 1;

  constructor(private readonly breakTie: TieBreaker) {}

  get bytes(): number {
    return this.nodes * NODE_BYTES;
  }

  insert(score: number, id: number): void {
    if (this.root.length === CAPACITY) this.addLevel();
    let node = this.root;
    while (!node.isLeaf) node = this.makeWay(node, score, id);
    const cell = this.cellsUpTo(node, score, id);
    node.shift(cell, cell + 1);
    node.scores[cell] = score;
    node.ids[cell] = id;
  }

  /** The entry must be present. */
  remove(score: number, id: number): void {
    this.removeBelow(this.root, score, id);
    if (this.root.isLeaf || this.root.length > 1) return;
    this.root = this.root.children[0];
    this.nodes--;
  }

  /** The entry must be present. */
  rankOf(score: number, id: number): number {
    let rank = 0;
    for (let node = this.root; ; ) {
      const cell = this.cellsUpTo(node, score, id) - 1;
      rank += node.countBefore(cell);
      if (node.isLeaf) return rank;
      node = node.children[cell];
    }
  }

  /** How many entries pass `test`, which must hold up to some entry and for none after it. */
  countWhile(test: (score: number, id: number) => boolean): number {
    let count = 0;
    for (let node = this.root; ; ) {
      let low = 0;
      for (let high = node.length; low < high; ) {
        const middle = (low + high) >>> 1;
        if (test(node.scores[middle], node.ids[middle])) low = middle + 1;
        else high = middle;
      }
      if (node.isLeaf || low === 0) return count + low;
      count += node.countBefore(low - 1);
      node = node.children[low - 1];
    }
  }

  /** Visits the ranks from `start` up to `end`, from the last if `reverse`, until `visit` returns true. */
  walk(start: number, end: number, reverse: boolean, visit: (score: number, id: number) => unknown): void {
    const step = reverse ? -1 : 1;
    for (let left = end - start; left > 0; ) {
      let cell = reverse ? start + left - 1 : end - left;
      let node = this.root;
      while (!node.isLeaf) {
        let child = 0;
        while (cell >= node.counts[child]) cell -= node.counts[child++];
        node = node.children[child];
      }
      for (; left > 0 && cell >= 0 && cell < node.length; cell += step, left--) {
        if (visit(node.scores[cell], node.ids[cell]) === true) return;
      }
    }
  }

  /** How many of a node's cells stand before the given entry or are that entry. */
  private cellsUpTo({ scores, ids, length }: TreeNode, score: number, id: number): number {
    // One score from each cache line. Unlike the steps of a binary search, these reads do not wait for each other.
    let low = 0;
    for (let at = SCORES_A_LINE - 1; at < length; at += SCORES_A_LINE) low += +(scores[at] < score) * SCORES_A_LINE;
    while (low < length && scores[low] < score) low++;
    if (low === length || scores[low] !== score) return low;
    if (ids[low] === id) return low + 1;
    for (let high = length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (scores[middle] === score && this.breakTie(id, ids[middle]) >= 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private addLevel(): void {
    const root = new TreeNode(false);
    root.adopt(0, this.root);
    this.root = root;
    this.nodes++;
  }

  /** The child that is to take a new entry. It has room, and the branch already counts the entry. */
  private makeWay(branch: TreeNode, score: number, id: number): TreeNode {
    const before = this.cellsUpTo(branch, score, id);
    const cell = Math.max(0, before - 1);
    if (branch.children[cell].length === CAPACITY) {
      this.split(branch, cell, score);
      return this.makeWay(branch, score, id);
    }
    if (before === 0) {
      branch.scores[0] = score;
      branch.ids[0] = id;
    }
    branch.counts[cell]++;
    return branch.children[cell];
  }

  private split(branch: TreeNode, cell: number, newScore: number): void {
    const full = branch.children[cell];
    const sibling = new TreeNode(full.isLeaf);
    // Scores that only rise, such as timestamps, would never come back to fill the left node.
    const moved = newScore > full.scores[CAPACITY - 1] ? FEWEST : CAPACITY / 2;
    full.give(CAPACITY - moved, moved, sibling, 0);
    branch.recount(cell);
    branch.adopt(cell + 1, sibling);
    this.nodes++;
  }

  private removeBelow(node: TreeNode, score: number, id: number): void {
    const cell = this.cellsUpTo(node, score, id) - 1;
    if (node.isLeaf) return node.shift(cell + 1, cell);
    const child = node.children[cell];
    this.removeBelow(child, score, id);
    node.counts[cell]--;
    node.copyFirstEntry(cell);
    if (child.length < FEWEST) this.rebalance(node, Math.max(0, cell - 1));
  }

  /** Joins the children at `cell` and after it, or shares their cells evenly if one node would be nearly full. */
  private rebalance(branch: TreeNode, cell: number): void {
    const left = branch.children[cell];
    const right = branch.children[cell + 1];
    const total = left.length + right.length;
    if (total <= CAPACITY - FEWEST) {
      right.give(0, right.length, left, left.length);
      branch.shift(cell + 2, cell + 1);
      branch.children.splice(cell + 1, 1);
      this.nodes--;
    } else {
      const half = total >>> 1;
      if (left.length > half) left.give(half, left.length - half, right, 0);
      else right.give(0, half - left.length, left, left.length);
      branch.recount(cell + 1);
    }
    branch.recount(cell);
  }
}
