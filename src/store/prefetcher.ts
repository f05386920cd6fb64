import type { Slice } from '../bytes/slice.ts';
import { Collection, type PrefetchableTable } from './collection.ts';
import type { Database } from './database.ts';
import type { Keyspace } from './keyspace.ts';
import type { Entry } from './records.ts';

/** The processor's cache holds about this many lookups until their commands have run. */
const ENOUGH_LOOKUPS = 64;
/** The request that makes them enough still gets all its keys fetched, up to this many in all. */
const MAX_LOOKUPS = 256;
/** Below this much data there is nothing to gain, because it stays in the processor's cache by itself. */
const LEAST_BYTES = 2 ** 20;

/**
 * Pulls the keys of coming commands, and the members that they name, into the processor's cache. A lookup is a chain of
 * cache misses, each waiting for the last. Taking one link of many chains at a time, in a loop whose reads do not depend
 * on each other, lets the processor wait for all of them at once. It has no effect but on speed.
 */
export class Prefetcher {
  private readonly hashes = new Int32Array(MAX_LOOKUPS);
  /** What the index has for each hash: an entry or a member's location, or 0. */
  private readonly found = new Int32Array(MAX_LOOKUPS);
  private keyCount = 0;
  /** The key that was added last. A pipeline often names one key over and over, and it is fetched once. */
  private previous: Slice | undefined = undefined;
  private readonly members: (Slice | undefined)[] = new Array(MAX_LOOKUPS).fill(undefined);
  /** For each member, the number of its key. */
  private readonly owners = new Int32Array(MAX_LOOKUPS);
  private readonly tables: (PrefetchableTable | undefined)[] = new Array(MAX_LOOKUPS).fill(undefined);
  private memberCount = 0;
  /** What was read ends up here, so that the compiler cannot drop the reads. */
  private readonly sink = new Int32Array(1);

  constructor(private readonly keyspace: Keyspace) {}

  /** Whether further requests should wait for the next round. */
  get hasEnough(): boolean {
    return this.keyCount >= ENOUGH_LOOKUPS || this.memberCount >= ENOUGH_LOOKUPS;
  }

  get full(): boolean {
    return this.keyCount === MAX_LOOKUPS;
  }

  get helps(): boolean {
    return this.keyspace.usedBytes >= LEAST_BYTES;
  }

  /** Notes a key to fetch. Its bytes must not change while the slice points at them. Do not call it when `full`. */
  addKey(db: Database, key: Slice): void {
    const { previous } = this;
    if (previous?.equals(key)) return key.takeHashOf(previous);
    this.previous = key;
    this.hashes[this.keyCount++] = db.keys.table.index.hashAhead(key);
  }

  /** Notes a member to fetch, of the collection whose key was added last. */
  addMember(member: Slice): void {
    this.members[this.memberCount] = member;
    this.owners[this.memberCount++] = this.keyCount - 1;
  }

  /** Fetches what was added, and forgets it. Returns whether there was more than one thing to fetch. */
  run(db: Database): boolean {
    if (this.keyCount > 1 || this.memberCount > 1) this.fetchKeys(db);
    const members = this.memberCount > 1 ? this.hashMembers() : 0;
    const fetched = this.keyCount > 1 || members > 0;
    if (members > 0) this.fetchMembers(members);
    for (let i = 0; i < this.memberCount; i++) this.members[i] = undefined;
    this.keyCount = 0;
    this.memberCount = 0;
    this.previous = undefined;
    return fetched;
  }

  private fetchKeys(db: Database): void {
    const { keyCount, hashes, found } = this;
    const { storage } = this.keyspace.state;
    const { records, order } = storage;
    const { index } = db.keys.table;
    let sum = 0;
    for (let i = 0; i < keyCount; i++) sum ^= index.prefetch(hashes[i]);
    for (let i = 0; i < keyCount; i++) found[i] = index.first(hashes[i]);
    for (let i = 0; i < keyCount; i++) if (found[i] !== 0) sum ^= records.prefetch(found[i] as Entry);
    if (db.expiring > 0) {
      for (let i = 0; i < keyCount; i++) if (found[i] !== 0 && storage.isDue(found[i] as Entry, 0)) sum++;
    }
    if (order)
      for (let i = 0; i < keyCount; i++) if (found[i] !== 0) sum ^= order.prefetch(records.id(found[i] as Entry));
    this.sink[0] = sum;
  }

  /** Fills `tables` and `hashes` for the members that are kept in a table, and returns how many those are. */
  private hashMembers(): number {
    const { owners, tables, hashes } = this;
    let count = 0;
    let table: PrefetchableTable | undefined;
    for (let i = 0; i < this.memberCount; i++) {
      if (i === 0 || owners[i] !== owners[i - 1]) table = this.tableOf(this.found[owners[i]]);
      if (!table) continue;
      tables[count] = table;
      hashes[count++] = table.index.hashAhead(this.members[i] as Slice);
    }
    return count;
  }

  private fetchMembers(count: number): void {
    const { hashes, found } = this;
    const tables = this.tables as PrefetchableTable[];
    let sum = 0;
    for (let i = 0; i < count; i++) sum ^= tables[i].index.prefetch(hashes[i]);
    for (let i = 0; i < count; i++) found[i] = tables[i].index.first(hashes[i]);
    for (let i = 0; i < count; i++) if (found[i] !== 0) sum ^= tables[i].prefetch(found[i]);
    for (let i = 0; i < count; i++) this.tables[i] = undefined;
    this.sink[0] = sum;
  }

  private tableOf(entry: number): PrefetchableTable | undefined {
    const value = entry === 0 ? undefined : this.keyspace.state.storage.objectOf(entry as Entry);
    return value instanceof Collection ? value.memberTable : undefined;
  }
}
