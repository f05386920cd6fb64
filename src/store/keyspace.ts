import { monotonicMs } from '../base/timers.ts';
import { removeAndReport } from './changes.ts';
import { Database } from './database.ts';
import type { KeyspaceEvents } from './events.ts';
import type { ExpirySampler } from './expiry-sampler.ts';
import { type LimitSettings, Limits } from './limits.ts';
import { expireMembers } from './member-expiry.ts';
import { packCold } from './packing.ts';
import { Storage } from './storage.ts';
import { type StoreOptions, StoreState } from './store-state.ts';

/** How many members of one collection a sweep expires before it looks at the time again. */
const MEMBERS_A_STEP = 100;

/** All databases of a server, what concerns them together, and the upkeep between commands. */
export class Keyspace {
  readonly state: StoreState;
  readonly events: KeyspaceEvents;
  readonly databases: readonly Database[];

  constructor(options: StoreOptions) {
    this.state = new StoreState(options);
    this.events = this.state.events;
    this.databases = this.state.storage.tables.map((table) => new Database(this.state, table.number, table));
  }

  get keys(): number {
    return this.state.storage.keys;
  }

  /** What counts toward `maxmemory`: keys, values and their indexes. */
  get usedBytes(): number {
    return this.state.storage.usedBytes;
  }

  /** What counts toward `capacity-mb`. */
  get payloadBytes(): number {
    return this.state.storage.payloadBytes;
  }

  /** Lower limits remove no key until the next `evict`. */
  setLimits(settings: LimitSettings): void {
    const { state } = this;
    const previous = state.limits.settings;
    state.limits = new Limits(settings, state.storage, state.options.context.random);
    state.limits.prepareOrder(previous, state.now);
  }

  /** Drops the collections that a command created and left unused. */
  endCommand(): void {
    const { unreported, storage } = this.state;
    while (unreported.length > 0) {
      const id = unreported.pop()?.keyId;
      if (id) storage.remove(storage.entryOf(id));
    }
  }

  /**
   * Call it between the commands of a script or a transaction, which together may open more collections than the heap
   * holds.
   */
  packCold(): void {
    packCold(this.state.storage);
  }

  /** Packs, evicts and compacts. Call it only between commands, because entries move and vanish. */
  tidy(): void {
    const { state } = this;
    const { storage } = state;
    packCold(storage);
    if (state.limits.any) this.evict();
    state.lastWritten = 0;
    storage.releaseRetired();
    state.options.context.buffers.recycle();
    if (storage.records.arena.wantsCompaction) storage.compact();
  }

  /** Removes keys, expired ones first, until the limits hold or the policy offers no more. */
  evict(): void {
    const { state } = this;
    const { storage, limits } = state;
    while (state.expiryMode === 'remove' && limits.exceeded) {
      const expired = storage.deadlines.firstDue(state.now);
      const id = expired || limits.victim(state.lastWritten);
      if (id === 0) return;
      removeAndReport(state, storage.entryOf(id), expired ? 'expired' : 'evicted');
    }
  }

  /**
   * Reclaims expired keys and members until the real time reaches `stopAt`, and returns whether it finished. With a
   * sampler it takes only the keys that turn up in its samples.
   */
  expire(stopAt: number, sampler?: ExpirySampler): boolean {
    const { state } = this;
    if (state.expiryMode !== 'remove') return true;
    const { storage, stats } = state;
    const now = state.now + state.expiryLeadMs;
    const { expiredKeys, expiredMembers } = stats;
    const { deadlines } = storage;
    const expireKey = (id: number): void => removeAndReport(state, storage.entryOf(id), 'expired');
    const keysDone = sampler?.sweep(deadlines, now, stopAt, expireKey) ?? deadlines.sweep(now, stopAt, expireKey);
    const membersDone = storage.memberDeadlines.sweep(now, stopAt, (id) => {
      expireMembers(state, storage.entryOf(id), MEMBERS_A_STEP);
      packCold(storage);
    });
    stats.activelyExpiredKeys += stats.expiredKeys - expiredKeys;
    stats.activelyExpiredMembers += stats.expiredMembers - expiredMembers;
    return keysDone && membersDone;
  }

  /** Gives sparse pages back until the real time reaches `stopAt`. Returns whether it finished. */
  compact(stopAt: number): boolean {
    while (this.state.storage.compact()) if (monotonicMs() >= stopAt) return false;
    return true;
  }

  flushAll(): void {
    this.replaceStorage(this.emptyStorage(), undefined);
  }

  flush(db: Database): void {
    if (db.size === this.keys) return this.replaceStorage(this.emptyStorage(), db.number);
    const { storage } = this.state;
    this.events.flushing.run(db.number);
    this.state.changes += Math.max(db.size, 1);
    // Keys are removed in the order of their ids, which is unrelated to their hashes, so the index drains evenly.
    for (let id = storage.ids.highest; id > 0 && db.size > 0; id--) {
      const entry = storage.ids.has(id) ? storage.entryOf(id) : undefined;
      if (entry && storage.tableOf(entry) === db.keys.table) storage.remove(entry);
    }
    this.events.flushed.run(db.number);
  }

  swap(first: Database, second: Database): void {
    this.events.swapping.run(first.number, second.number);
    [first.keys.table, second.keys.table] = [second.keys.table, first.keys.table];
    first.keys.table.database = first.number;
    second.keys.table.database = second.number;
    this.state.changes++;
    this.events.swapped.run(first.number, second.number);
  }

  /** An empty keyspace like this one, to load data into while this one goes on serving. */
  createSibling(): Keyspace {
    const sibling = new Keyspace(this.state.options);
    sibling.state.now = this.state.now;
    sibling.state.expiryMode = 'ignore';
    return sibling;
  }

  /** Takes over a sibling's data in place of its own. The sibling must not be used again. */
  adopt(sibling: Keyspace): void {
    this.replaceStorage(sibling.state.storage, undefined);
  }

  private emptyStorage(): Storage {
    return new Storage(this.databases.length, this.state.options.context.random);
  }

  private replaceStorage(storage: Storage, flushed: number | undefined): void {
    const { state } = this;
    this.events.flushing.run(flushed);
    state.changes += Math.max(this.keys, 1);
    state.storage = storage;
    state.options.context.buffers.clear();
    for (const table of storage.tables) this.databases[table.database].keys.table = table;
    this.setLimits(state.limits.settings);
    this.events.flushed.run(flushed);
  }
}
