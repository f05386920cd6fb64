export const HASH_SPACE = 2 ** 32;

/**
 * A linear-probing table of (hash, reference) pairs, for one range of unsigned hashes. The range is spread evenly over
 * the cells, so home cells follow the order of hashes. Reference 0 marks an empty cell.
 */
export class IndexSegment {
  readonly mask: number;
  count = 0;
  /** `low` as a signed integer, which V8 keeps unboxed. */
  private readonly base: number;
  private readonly cellsPerHash: number;

  constructor(
    /** All zero, and a power of two long. */
    readonly cells: Int32Array,
    low: number,
    high: number,
  ) {
    this.mask = (cells.length >> 1) - 1;
    this.base = low | 0;
    this.cellsPerHash = this.capacity / (high - low);
  }

  get capacity(): number {
    return this.mask + 1;
  }

  get low(): number {
    return this.base >>> 0;
  }

  /** The first hash beyond its range. */
  get high(): number {
    return this.low + this.span;
  }

  get span(): number {
    return Math.round(this.capacity / this.cellsPerHash);
  }

  homeOf(hash: number): number {
    return (((hash - this.base) >>> 0) * this.cellsPerHash) | 0;
  }

  insert(hash: number, reference: number): void {
    const { cells, mask } = this;
    // A probe ends at an empty cell.
    if (this.count === mask) throw new RangeError('the index is full');
    let cell = this.homeOf(hash);
    while (cells[cell * 2 + 1] !== 0) cell = (cell + 1) & mask;
    cells[cell * 2] = hash;
    cells[cell * 2 + 1] = reference;
    this.count++;
  }

  cellOf(hash: number, reference: number): number {
    const { cells, mask } = this;
    for (let cell = this.homeOf(hash); cells[cell * 2 + 1] !== 0; cell = (cell + 1) & mask) {
      if (cells[cell * 2 + 1] === reference) return cell;
    }
    throw new Error('the index has no such reference');
  }

  /** Later pairs shift back into the hole, so there are no tombstones to slow down probes. */
  removeAt(removed: number): void {
    const { cells, mask } = this;
    let hole = removed;
    for (let cell = (hole + 1) & mask; cells[cell * 2 + 1] !== 0; cell = (cell + 1) & mask) {
      if (((cell - this.homeOf(cells[cell * 2])) & mask) < ((cell - hole) & mask)) continue;
      cells[hole * 2] = cells[cell * 2];
      cells[hole * 2 + 1] = cells[cell * 2 + 1];
      hole = cell;
    }
    cells[hole * 2 + 1] = 0;
    this.count--;
  }

  /** Collects the references whose unsigned hash is at least `low` and below `high`. */
  collect(low: number, high: number, into: number[]): void {
    const { cells, mask } = this;
    const first = this.homeOf(low | 0);
    const lastHome = this.homeOf((high - 1) | 0);
    for (let i = first; i <= first + mask; i++) {
      const reference = cells[(i & mask) * 2 + 1];
      if (reference === 0 && i >= lastHome) return;
      const hash = cells[(i & mask) * 2] >>> 0;
      if (reference !== 0 && hash >= low && hash < high) into.push(reference);
    }
  }
}
