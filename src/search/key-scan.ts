import type { Database } from '../store/database.ts';
import type { SearchIndex } from './search-index.ts';

const KEYS_A_STEP = 64;

/** A walk over the keys that existed before an index, or before a change to it. Keys may change between its steps. */
export class KeyScan {
  done = false;
  private cursor = 0;
  private visited = 0;
  /** A document with a higher id was made since the walk began, so it is up to date. */
  private readonly lastOldId: number;

  constructor(
    private readonly index: SearchIndex,
    private readonly db: Database,
  ) {
    this.lastOldId = index.table.lastId;
  }

  /** From 0 to 1. */
  get progress(): number {
    return Math.min(1, this.visited / Math.max(1, this.db.size));
  }

  /** The next keys to index. They are sorted, so that the ties of a small data set do not depend on chance. */
  next(count = KEYS_A_STEP): string[] {
    const { index, db } = this;
    const keys: string[] = [];
    const stopAt = this.visited + count;
    while (!this.done && this.visited < stopAt) {
      const { cursor, entries } = db.keys.scan(this.cursor, KEYS_A_STEP);
      for (const entry of entries) {
        const key = db.keys.nameOf(entry);
        if (index.covers(key)) keys.push(key.toString());
      }
      this.visited += entries.length;
      this.cursor = cursor;
      this.done = cursor === 0;
    }
    return keys.filter((key) => (index.table.byKey.get(key)?.id ?? 0) <= this.lastOldId).sort();
  }
}
