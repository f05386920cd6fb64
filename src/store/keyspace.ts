import { monotonicMs } from '../base/timers.ts';
import { Database } from './database.ts';
import type { ExpirySampler } from './expiry-sampler.ts';
import { type LimitSettings, Limits } from './limits.ts';
import { packCold } from './packing.ts';
import { Storage } from './storage.ts';
import { type StoreOptions, StoreState } from './store-state.ts';

/** How many members of one collection a sweep expires before it looks at the time again. */
const MEMBERS_A_STEP = 100;

/** All databases, and the upkeep between commands. */
export class Keyspace extends StoreState {
  readonly databases: readonly Database[];

  constructor(options: StoreOptions) {
    super(options);
    this.databases = this.storage.tables.map((table) => new Database(this, table.number, table));
  }

  get keys(): number {
    return this.storage.keys;
  }

  /** What counts toward `maxmemory`: keys, values and their indexes. */
  get usedBytes(): number {
    return this.storage.usedBytes;
  }

  /** What counts toward `capacity-mb`. */
  get payloadBytes(): number {
    return this.storage.payloadBytes;
  }

  /** Takes effect at the next `evict`. */
  setLimits(settings: LimitSettings): void {
    const previous = this.limits.settings;
    this.limits = new Limits(settings, this.storage, this.random);
    this.limits.prepareOrder(previous, this.now);
  }

  /** Drops the collections that a command created and left unused. */
  endCommand(): void {
    while (this.unreported.length > 0) {
      const id = this.unreported.pop()?.keyId;
      if (id) this.storage.remove(this.storage.entryOf(id));
    }
  }

  /** Runs between the commands of a script or a transaction, which may open more collections than the heap holds. */
  packCold(): void {
    packCold(this.storage);
  }

  /** Runs when no command does, because entries move and vanish. */
  tidy(): void {
    const { storage } = this;
    packCold(storage);
    if (this.limits.any) this.evict();
    this.lastWritten = 0;
    storage.releaseDropped();
    this.buffers.recycle();
    if (storage.records.arena.wantsCompaction) storage.compact();
  }

  /** Removes keys, expired ones first, until the limits hold or the policy offers no more. */
  evict(): void {
    const { storage, limits } = this;
    while (this.expiryMode === 'remove' && limits.exceeded) {
      const expired = storage.deadlines.firstDue(this.now);
      const id = expired || limits.victim(this.lastWritten);
      if (id === 0) return;
      this.discard(storage.entryOf(id), expired ? 'expired' : 'evicted');
    }
  }

  /**
   * Reclaims expired keys and members until the real time reaches `stopAt`, and returns whether it finished. With a
   * sampler it takes only the keys that turn up in its samples.
   */
  expire(stopAt: number, sampler?: ExpirySampler): boolean {
    if (this.expiryMode !== 'remove') return true;
    const { storage, now } = this;
    const { deadlines } = storage;
    const expireKey = (id: number): void => this.discard(storage.entryOf(id), 'expired');
    const keysDone = sampler?.sweep(deadlines, now, stopAt, expireKey) ?? deadlines.sweep(now, stopAt, expireKey);
    const membersDone = storage.memberDeadlines.sweep(now, stopAt, (id) => {
      this.expireMembers(storage.entryOf(id), MEMBERS_A_STEP);
      packCold(storage);
    });
    return keysDone && membersDone;
  }

  /** Gives sparse pages back until the real time reaches `stopAt`. Returns whether it finished. */
  compact(stopAt: number): boolean {
    while (this.storage.compact()) if (monotonicMs() >= stopAt) return false;
    return true;
  }

  flushAll(): void {
    this.replaceStorage(new Storage(this.databases.length, this.random), undefined);
  }

  flush(db: Database): void {
    if (db.size === this.keys) return this.replaceStorage(new Storage(this.databases.length, this.random), db.number);
    this.events.flushing.run(db.number);
    this.changes += Math.max(db.size, 1);
    // Ids follow no order of hashes, so the index drains evenly.
    const { storage } = this;
    for (let id = storage.ids.highest; id > 0 && db.size > 0; id--) {
      if (storage.ids.has(id) && storage.tableOf(storage.entryOf(id)) === db.table) storage.remove(storage.entryOf(id));
    }
    this.events.flushed.run(db.number);
  }

  swap(first: Database, second: Database): void {
    this.events.swapping.run(first.number, second.number);
    [first.table, second.table] = [second.table, first.table];
    first.table.database = first.number;
    second.table.database = second.number;
    this.changes++;
    this.events.swapped.run(first.number, second.number);
  }

  /** An empty keyspace like this one, to load data into while this one goes on serving. */
  createSibling(): Keyspace {
    const sibling = new Keyspace(this.options);
    sibling.now = this.now;
    sibling.expiryMode = 'ignore';
    return sibling;
  }

  /** Takes over a sibling's data in place of its own. The sibling must not be used again. */
  adopt(sibling: Keyspace): void {
    this.replaceStorage(sibling.storage, undefined);
  }

  private replaceStorage(storage: Storage, flushed: number | undefined): void {
    this.events.flushing.run(flushed);
    this.changes += Math.max(this.keys, 1);
    this.storage = storage;
    this.buffers.clear();
    for (const table of storage.tables) this.databases[table.database].table = table;
    this.setLimits(this.limits.settings);
    this.events.flushed.run(flushed);
  }
}
