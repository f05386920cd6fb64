import { IntColumn } from './columns.ts';

const BLOCK_BITS = 10;

/** Hands out small positive ids, reusing released ones, and keeps one positive number for each. */
export class IdTable {
  /** The highest id that has been handed out. No id in use is higher. */
  highest = 0;
  /** The number kept for each id. Released ids form a list: each holds the negated id of the one released before it. */
  private readonly values = new IntColumn();
  private lastReleased = 0;
  /** How many ids of each block of 1,024 are in use, so that a walk skips the blocks that were emptied. */
  private readonly usedInBlock: number[] = [0];

  /** The id that `add` will return next. */
  get upcoming(): number {
    return this.lastReleased || this.highest + 1;
  }

  add(value: number): number {
    const id = this.lastReleased || ++this.highest;
    if (id === this.lastReleased) this.lastReleased = 0 - this.values.get(id);
    this.values.set(id, value);
    if (id >>> BLOCK_BITS === this.usedInBlock.length) this.usedInBlock.push(0);
    this.usedInBlock[id >>> BLOCK_BITS]++;
    return id;
  }

  /** The lowest id in use above `id`, or 0. */
  after(id: number): number {
    for (let next = id + 1; next <= this.highest; next++) {
      if (this.has(next)) return next;
      if (this.usedInBlock[next >>> BLOCK_BITS] === 0) next |= (1 << BLOCK_BITS) - 1;
    }
    return 0;
  }

  has(id: number): boolean {
    return this.values.get(id) > 0;
  }

  get(id: number): number {
    return this.values.get(id);
  }

  set(id: number, value: number): void {
    this.values.set(id, value);
  }

  release(id: number): void {
    this.values.set(id, 0 - this.lastReleased);
    this.lastReleased = id;
    this.usedInBlock[id >>> BLOCK_BITS]--;
  }
}
