import type { Int64 } from '../base/int64.ts';
import type { Slice } from '../bytes/slice.ts';
import type { KeyEvent } from './events.ts';
import { FrequencyOrder } from './eviction-orders.ts';
import { type Entry, VALUE_TYPES, type ValueType } from './records.ts';
import type { Table } from './storage.ts';
import type { StoreState } from './store-state.ts';

const ENTRIES_A_STEP = 4096;

/** The part of a database that is the same for values of every type: lookups, deadlines, removal, iteration. */
export class DatabaseKeys {
  constructor(
    protected readonly state: StoreState,
    readonly number: number,
    /** The store's own. */
    public table: Table,
  ) {}

  /** Includes keys that have expired and were not reclaimed yet. */
  get size(): number {
    return this.table.index.size;
  }

  /** How many keys have a deadline. */
  get expiring(): number {
    return this.table.expiring;
  }

  /** How many hashes have a field with a deadline. */
  get withExpiringMembers(): number {
    return this.table.withExpiringMembers;
  }

  get averageTtl(): number {
    return this.expiring === 0 ? 0 : Math.max(0, Math.round(this.table.deadlineSum / this.expiring - this.now));
  }

  /** The time of the running command, in Unix milliseconds. */
  get now(): number {
    return this.state.now;
  }

  /** Finds a key to read it: counts a hit or a miss, and a use. */
  read(key: Slice): Entry | undefined {
    const entry = this.inspect(key);
    if (entry && this.state.touches) this.touch(entry);
    return entry;
  }

  /** Finds a key to tell about it, as EXISTS and TTL do: counts a hit or a miss, but no use. */
  inspect(key: Slice, announcesMiss = true): Entry | undefined {
    const entry = this.findUnexpired(key, this.table.index.hash(key), false);
    const { stats, events } = this.state;
    if (entry) stats.hits++;
    else {
      stats.misses++;
      if (events.missed.active && announcesMiss) events.missed.run(this.number, key);
    }
    // As in Redis, a hash that goes now with its last field was found, so it is no miss.
    return entry && this.withoutExpiredMembers(entry, false);
  }

  /** Finds a key that the command may change: counts a use, but no hit or miss. */
  edit(key: Slice): Entry | undefined {
    return this.lookUpToWrite(key, this.table.index.hash(key));
  }

  /** Finds a key without any effect, even if it has expired: see `hasExpired`. */
  peek(key: Slice): Entry | undefined {
    return this.state.storage.find(this.table, key, this.table.index.hash(key));
  }

  hasExpired(entry: Entry): boolean {
    return this.state.storage.isDue(entry, this.state.now) && this.state.expiryMode !== 'ignore';
  }

  /** Counts a use, even for a client with NO-TOUCH. */
  touch(entry: Entry): void {
    const { storage, now } = this.state;
    storage.records.setUsedAt(entry, now / 1000);
    storage.order?.use(storage.records.id(entry), now);
  }

  /** Borrowed until the next write to the keyspace. */
  keyOf(entry: Entry): Slice {
    return this.state.keyOf(entry);
  }

  typeOf(entry: Entry): ValueType {
    return VALUE_TYPES[this.state.storage.records.type(entry)];
  }

  /** The memory that the key and its value take. */
  memoryOf(entry: Entry): number {
    return this.state.storage.sizeOf(entry);
  }

  idleSecondsOf(entry: Entry): number {
    return Math.max(0, (Math.floor(this.now / 1000) - this.state.storage.records.usedAt(entry)) | 0);
  }

  setIdleSeconds(entry: Entry, seconds: number): void {
    this.state.storage.records.setUsedAt(entry, Math.floor(this.now / 1000) - Math.min(seconds, 2 ** 31 - 1));
  }

  /** The faded count of its uses. Undefined unless the policy is LFU. */
  frequencyOf(entry: Entry): number | undefined {
    const { order, records } = this.state.storage;
    return order instanceof FrequencyOrder ? order.countOf(records.id(entry), this.now) : undefined;
  }

  setFrequency(entry: Entry, count: number): void {
    const { order, records } = this.state.storage;
    if (order instanceof FrequencyOrder) order.setCount(records.id(entry), count, this.now);
  }

  deadlineOf(entry: Entry): Int64 | undefined {
    return this.state.storage.deadlineOf(entry);
  }

  /** Whether a new deadline is one that deletes its key at once. A replayed command's never is. */
  isPast(deadline: Int64): boolean {
    return deadline <= this.now && this.state.expiryMode === 'remove';
  }

  /** With an `event` of null, the change is part of another that is reported. */
  setDeadline(entry: Entry, deadline: Int64, event: 'expire' | null = 'expire'): void {
    this.state.beforeChange(entry);
    this.state.storage.setDeadline(entry, deadline);
    if (event) this.state.reportEntry(entry, event);
  }

  /** Returns whether there was a deadline. */
  clearDeadline(entry: Entry): boolean {
    if (this.deadlineOf(entry) === undefined) return false;
    this.state.beforeChange(entry);
    this.state.storage.clearDeadline(entry);
    this.state.reportEntry(entry, 'persist');
    return true;
  }

  remove(entry: Entry, reason: KeyEvent = 'del'): void {
    this.state.changes++;
    this.state.discard(entry, reason);
  }

  /** Removes a key if it exists, and tells whether it did. */
  delete(key: Slice): boolean {
    const entry = this.lookUp(key, this.table.index.hash(key), true);
    if (entry) this.remove(entry);
    return entry !== undefined;
  }

  /** A uniformly chosen key, which may have expired. */
  pick(): Entry | undefined {
    return (this.table.index.pick() as Entry) || undefined;
  }

  /** About `count` keys, expired ones among them, and the next cursor or 0. */
  scan(cursor: number, count: number): { cursor: number; entries: Entry[] } {
    const entries: Entry[] = [];
    return { cursor: this.table.index.scan(cursor, count, entries), entries };
  }

  /** All keys, expired ones among them, fetched a few at a time. The database must not change meanwhile. */
  *entries(): IterableIterator<Entry> {
    let cursor = 0;
    do {
      const step = this.scan(cursor, ENTRIES_A_STEP);
      yield* step.entries;
      cursor = step.cursor;
    } while (cursor !== 0);
  }

  protected lookUpToWrite(key: Slice, hash: number): Entry | undefined {
    const entry = this.lookUp(key, hash, true);
    if (entry && this.state.touches) this.touch(entry);
    return entry;
  }

  private lookUp(key: Slice, hash: number, toWrite: boolean): Entry | undefined {
    const entry = this.findUnexpired(key, hash, toWrite);
    return entry && this.withoutExpiredMembers(entry, toWrite);
  }

  private findUnexpired(key: Slice, hash: number, toWrite: boolean): Entry | undefined {
    const { state } = this;
    const entry = state.storage.find(this.table, key, hash);
    if (!entry) return undefined;
    if (this.hasExpired(entry)) {
      if (toWrite || state.expiryMode === 'remove') state.discard(entry, 'expired');
      return undefined;
    }
    return entry;
  }

  /** Undefined if no member is left. */
  private withoutExpiredMembers(entry: Entry, toWrite: boolean): Entry | undefined {
    const { state } = this;
    if (state.storage.memberDeadlines.size === 0 || state.expiryMode === 'ignore') return entry;
    if (state.expiryMode === 'hide' && !toWrite) return entry;
    return state.expireMembers(entry, Infinity) ? entry : undefined;
  }
}
