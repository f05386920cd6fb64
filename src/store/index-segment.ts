/**
 * A linear-probing table of (hash, reference) pairs, for all hashes that share their first `depth` bits. A pair's home
 * slot is the hash's next `bits` bits, so homes follow the order of hashes. Reference 0 marks an empty slot.
 */
export class IndexSegment {
  readonly slots: Int32Array;
  readonly mask: number;
  count = 0;

  constructor(
    public depth: number,
    readonly bits: number,
  ) {
    this.slots = new Int32Array(2 << bits);
    this.mask = (1 << bits) - 1;
  }

  get capacity(): number {
    return this.mask + 1;
  }

  homeOf(hash: number): number {
    return (hash << this.depth) >>> (32 - this.bits);
  }

  insert(hash: number, reference: number): void {
    const { slots, mask } = this;
    let slot = this.homeOf(hash);
    while (slots[slot * 2 + 1] !== 0) slot = (slot + 1) & mask;
    slots[slot * 2] = hash;
    slots[slot * 2 + 1] = reference;
    this.count++;
  }

  /** Inserts every pair of another segment's slots. */
  insertAll(slots: Int32Array): void {
    for (let i = 0; i < slots.length; i += 2) if (slots[i + 1] !== 0) this.insert(slots[i], slots[i + 1]);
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

  /** Moves the pairs whose next hash bit is set to a new sibling. Both end up one bit deeper. */
  split(scratch: Int32Array): IndexSegment {
    scratch.set(this.slots);
    this.slots.fill(0);
    this.count = 0;
    const sibling = new IndexSegment(++this.depth, this.bits);
    for (let i = 0; i < scratch.length; i += 2) {
      if (scratch[i + 1] !== 0)
        (scratch[i] << (this.depth - 1) < 0 ? sibling : this).insert(scratch[i], scratch[i + 1]);
    }
    return sibling;
  }

  /** Collects the references whose unsigned hash is at least `low` and below `high`. Their homes end before `endSlot`. */
  collect(low: number, high: number, endSlot: number, into: number[]): void {
    const { slots, mask } = this;
    const first = this.homeOf(low | 0);
    for (let i = first; i <= first + mask; i++) {
      const reference = slots[(i & mask) * 2 + 1];
      if (reference === 0 && i >= endSlot) return;
      const hash = slots[(i & mask) * 2] >>> 0;
      if (reference !== 0 && hash >= low && hash < high) into.push(reference);
    }
  }
}
