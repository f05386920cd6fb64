import type { Slice } from '../resp/slice.ts';
import type { Database } from './database.ts';
import type { Keyspace } from './keyspace.ts';
import type { Entry } from './records.ts';

/** About as many as the processor's cache holds on to while their commands run. */
const MAX_KEYS = 64;
/** A smaller database stays in the processor's cache by itself. */
const SMALLEST_DATABASE = 20_000;

/**
 * Pulls the keys of coming commands into the processor's cache. A lookup is a chain of cache misses, each waiting for
 * the last. Taking one link of many chains at a time, in a loop whose reads do not depend on each other, lets the
 * processor wait for all of them at once. It has no effect but on speed.
 */
export class Prefetcher {
  private readonly hashes = new Int32Array(MAX_KEYS);
  private readonly entries = new Int32Array(MAX_KEYS);
  /** What was read ends up here, so that the compiler cannot drop the reads. */
  private readonly sink = new Int32Array(1);
  private count = 0;
  /** A pipeline often names one key over and over. */
  private previous: Slice | undefined = undefined;

  constructor(private readonly keyspace: Keyspace) {}

  get full(): boolean {
    return this.count === MAX_KEYS;
  }

  helps(db: Database): boolean {
    return db.size >= SMALLEST_DATABASE;
  }

  add(db: Database, key: Slice): void {
    if (this.full || this.previous?.equals(key)) return;
    this.previous = key;
    this.hashes[this.count++] = db.table.index.hash(key);
  }

  /** Fetches the keys that were added, and forgets them. */
  run(db: Database): void {
    const { count, hashes, entries } = this;
    const { storage } = this.keyspace;
    const { index } = db.table;
    this.count = 0;
    this.previous = undefined;
    if (count < 2) return;
    let sum = 0;
    let found = 0;
    for (let i = 0; i < count; i++) sum ^= index.prefetch(hashes[i]);
    for (let i = 0; i < count; i++) {
      entries[found] = index.first(hashes[i]);
      if (entries[found] !== 0) found++;
    }
    for (let i = 0; i < found; i++) sum ^= storage.records.prefetch(entries[i] as Entry);
    if (db.expiring > 0) for (let i = 0; i < found; i++) sum ^= Number(storage.isDue(entries[i] as Entry, 0));
    const { order } = storage;
    if (order) for (let i = 0; i < found; i++) sum ^= order.prefetch(storage.records.id(entries[i] as Entry));
    this.sink[0] = sum;
  }
}
