import { IntColumn } from './columns.ts';

/** Hands out small positive ids, reusing released ones, and keeps one positive number for each. */
export class IdTable {
  /** No id in use is higher. */
  highest = 0;
  /** A released id holds the negated id of the one released before it. */
  private readonly values = new IntColumn();
  private lastReleased = 0;

  add(value: number): number {
    const id = this.lastReleased || ++this.highest;
    if (id === this.lastReleased) this.lastReleased = 0 - this.values.get(id);
    this.values.set(id, value);
    return id;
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
  }
}
