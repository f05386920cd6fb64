export const HASH_SPACE = 2 ** 32;

/**
 * A linear-probing table of (hash, reference) pairs, for one range of unsigned hashes. The range is spread evenly over
 * the slots, so home slots follow the order of hashes. Reference 0 marks an empty slot.
 */
export class IndexSegment {
  readonly mask: number;
  count = 0;
  /** `low` as a signed integer, which V8 keeps unboxed. */
  private readonly base: number;
  private readonly slotsPerHash: number;

  constructor(
    /** All zero, and a power of two long. */
    readonly slots: Int32Array,
    low: number,
    high: number,
  ) {
    this.mask = (slots.length >> 1) - 1;
    this.base = low | 0;
    this.slotsPerHash = this.capacity / (high - low);
  }

  get capacity(): number {
    return this.mask + 1;
  }

  get low(): number {
    return this.base >>> 0;
  }

  /** The hash after its last. */
  get high(): number {
    return this.low + this.span;
  }

  get span(): number {
    return Math.round(this.capacity / this.slotsPerHash);
  }

  homeOf(hash: number): number {
    return (((hash - this.base) >>> 0) * this.slotsPerHash) | 0;
  }

  insert(hash: number, reference: number): void {
    const { slots, mask } = this;
    // A probe ends at an empty slot.
    if (this.count === mask) throw new RangeError('the index is full');
    let slot = this.homeOf(hash);
    while (slots[slot * 2 + 1] !== 0) slot = (slot + 1) & mask;
    slots[slot * 2] = hash;
    slots[slot * 2 + 1] = reference;
    this.count++;
  }

  slotOf(hash: number, reference: number): number {
    const { slots, mask } = this;
    for (let slot = this.homeOf(hash); slots[slot * 2 + 1] !== 0; slot = (slot + 1) & mask) {
      if (slots[slot * 2 + 1] === reference) return slot;
    }
    throw new Error('the index has no such reference');
  }

  /** Later pairs shift back into the hole, so there are no tombstones to slow down probes. */
  removeAt(removed: number): void {
    const { slots, mask } = this;
    let hole = removed;
    for (let slot = (hole + 1) & mask; slots[slot * 2 + 1] !== 0; slot = (slot + 1) & mask) {
      if (((slot - this.homeOf(slots[slot * 2])) & mask) < ((slot - hole) & mask)) continue;
      slots[hole * 2] = slots[slot * 2];
      slots[hole * 2 + 1] = slots[slot * 2 + 1];
      hole = slot;
    }
    slots[hole * 2 + 1] = 0;
    this.count--;
  }

  /** Collects the references whose unsigned hash is at least `low` and below `high`. */
  collect(low: number, high: number, into: number[]): void {
    const { slots, mask } = this;
    const first = this.homeOf(low | 0);
    const lastHome = this.homeOf((high - 1) | 0);
    for (let i = first; i <= first + mask; i++) {
      const reference = slots[(i & mask) * 2 + 1];
      if (reference === 0 && i >= lastHome) return;
      const hash = slots[(i & mask) * 2] >>> 0;
      if (reference !== 0 && hash >= low && hash < high) into.push(reference);
    }
  }
}
