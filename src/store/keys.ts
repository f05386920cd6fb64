import type { Int64 } from '../base/int64.ts';
import type { Slice } from '../bytes/slice.ts';
import { announceChange, countUse, keyOf, removeAndReport, reportChange } from './changes.ts';
import { FrequencyOrder } from './eviction-orders.ts';
import { expireMembers } from './member-expiry.ts';
import { type Entry, FIRST_COLLECTION_TAG } from './records.ts';
import { ensureRoomForNewKey, ensureRoomToReplace } from './room.ts';
import type { Table } from './storage.ts';
import type { StoreState } from './store-state.ts';

const ENTRIES_A_STEP = 4096;

/**
 * The keys of one database, whatever their types. The `find` methods differ in what they leave behind:
 *
 * | | Counts a hit or a miss | Counts a use, for LRU and LFU | Treats an expired key as absent |
 * |---|---|---|---|
 * | `findForRead` | yes | yes | yes |
 * | `findForMetadata` | yes | no | yes |
 * | `findForWrite` | no | yes | yes |
 * | `findEvenIfExpired` | no | no | no |
 */
export class Keys {
  constructor(
    private readonly state: StoreState,
    /** SWAPDB and flushes give a database another table. Only the store uses it. */
    public table: Table,
  ) {}

  findForRead(key: Slice): Entry | undefined {
    const entry = this.findForMetadata(key);
    if (entry && this.state.touches) this.touch(entry);
    return entry;
  }

  /** For commands that tell about a key without using its value, such as EXISTS and TTL. */
  findForMetadata(key: Slice, announcesMiss = true): Entry | undefined {
    const entry = this.findUnexpired(key, this.table.index.hash(key), false);
    const { stats, events, countsLookups } = this.state;
    if (entry && countsLookups) stats.hits++;
    else if (countsLookups) {
      stats.misses++;
      if (events.missed.active && announcesMiss) events.missed.run(this.table.database, key);
    }
    // As in Redis, it counts as a hit even if the collection goes now because its last member has expired.
    return entry && this.withoutExpiredMembers(entry, false);
  }

  /** A caller inside the store passes `hash` if it will need it again to insert the key. */
  findForWrite(key: Slice, hash = this.table.index.hash(key)): Entry | undefined {
    const entry = this.findToChange(key, hash);
    if (entry && this.state.touches) this.touch(entry);
    return entry;
  }

  /** It has no effect at all, so listeners may call it. See `hasExpired`. */
  findEvenIfExpired(key: Slice): Entry | undefined {
    return this.state.storage.find(this.table, key, this.table.index.hash(key));
  }

  hasExpired(entry: Entry): boolean {
    const { state } = this;
    return (
      state.storage.isDue(entry, state.now + state.expiryLeadMs) && state.expiryMode !== 'ignore' && !state.showsExpired
    );
  }

  /** Counts a use, even for a client with NO-TOUCH, unless the policy counts only changes. */
  touch(entry: Entry): void {
    if (!this.state.limits.onlyChangesAreUses) countUse(this.state, entry);
  }

  /** Borrowed until the next write to the keyspace. */
  nameOf(entry: Entry): Slice {
    return keyOf(this.state, entry);
  }

  /** What TYPE answers. */
  typeOf(entry: Entry): string {
    const tag = this.state.storage.records.tag(entry);
    return tag < FIRST_COLLECTION_TAG ? 'string' : this.state.options.tags.typeOf(tag).name;
  }

  /** The memory that the key and its value take. */
  memoryOf(entry: Entry): number {
    return this.state.storage.sizeOf(entry);
  }

  idleSecondsOf(entry: Entry): number {
    const { storage, now } = this.state;
    return Math.max(0, (Math.floor(now / 1000) - storage.records.usedAt(entry)) | 0);
  }

  setIdleSeconds(entry: Entry, seconds: number): void {
    const { storage, now } = this.state;
    storage.records.setUsedAt(entry, Math.floor(now / 1000) - Math.min(seconds, 2 ** 31 - 1));
  }

  /** The key's use count, which fades with time. It is undefined unless the policy is LFU. */
  frequencyOf(entry: Entry): number | undefined {
    const { order, records } = this.state.storage;
    return order instanceof FrequencyOrder ? order.countOf(records.id(entry), this.state.now) : undefined;
  }

  setFrequency(entry: Entry, count: number): void {
    const { order, records } = this.state.storage;
    if (order instanceof FrequencyOrder) order.setCount(records.id(entry), count, this.state.now);
  }

  deadlineOf(entry: Entry): Int64 | undefined {
    return this.state.storage.deadlineOf(entry);
  }

  /** Whether setting this deadline deletes the key at once. It never does for a command from a log or a primary. */
  isPast(deadline: Int64): boolean {
    return deadline <= this.state.now && this.state.expiryMode === 'remove';
  }

  /** Pass null as `event` if this is part of a larger change that is reported already, as in SET with EX. */
  setDeadline(entry: Entry, deadline: Int64, event: 'expire' | null = 'expire'): void {
    announceChange(this.state, entry);
    this.state.storage.setDeadline(entry, deadline);
    if (event) reportChange(this.state, entry, event);
  }

  /** Returns whether there was a deadline. */
  clearDeadline(entry: Entry): boolean {
    if (this.deadlineOf(entry) === undefined) return false;
    announceChange(this.state, entry);
    this.state.storage.clearDeadline(entry);
    reportChange(this.state, entry, 'persist');
    return true;
  }

  /** Deletes a key if it exists, and tells whether it did. */
  delete(key: Slice): boolean {
    const entry = this.findToChange(key, this.table.index.hash(key));
    if (entry) this.deleteFound(entry);
    return entry !== undefined;
  }

  /** A module's command may report the deletion under an event of its own. */
  deleteFound(entry: Entry, event = 'del'): void {
    this.state.changes++;
    removeAndReport(this.state, entry, 'del', event);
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
  *all(): IterableIterator<Entry> {
    let cursor = 0;
    do {
      const step = this.scan(cursor, ENTRIES_A_STEP);
      yield* step.entries;
      cursor = step.cursor;
    } while (cursor !== 0);
  }

  /**
   * For the store, before it inserts a key that may exist: removes what is there without a report, or throws OOM and
   * leaves it. `inlineBytes` of the new value go in its record. Returns the type of the old value, if any.
   */
  makeWayFor(key: Slice, valueBytes: number, inlineBytes: number): string | undefined {
    const old = this.findForWrite(key);
    if (!old) {
      ensureRoomForNewKey(this.state, key.length + valueBytes);
      return undefined;
    }
    ensureRoomToReplace(this.state, old, valueBytes);
    return this.removeForReplacement(old, key.length + inlineBytes);
  }

  /**
   * Removes an entry that the store is about to replace. It first reserves memory for the new record of `payloadBytes`,
   * so if there is none it throws and the entry stays. Returns the type of its value.
   */
  removeForReplacement(entry: Entry, payloadBytes: number): string {
    const { storage } = this.state;
    const type = this.typeOf(entry);
    storage.records.reserve(payloadBytes);
    announceChange(this.state, entry);
    storage.remove(entry);
    return type;
  }

  /** For the store, once the entry's value has taken the place of one of `oldType`. Without a type it does nothing. */
  reportOverwrite(entry: Entry, oldType: string | undefined): void {
    const { overwritten } = this.state.events;
    if (oldType === undefined || !overwritten.active) return;
    overwritten.run(this.table.database, this.nameOf(entry), oldType !== this.typeOf(entry));
  }

  private findToChange(key: Slice, hash: number): Entry | undefined {
    const entry = this.findUnexpired(key, hash, true);
    return entry && this.withoutExpiredMembers(entry, true);
  }

  private findUnexpired(key: Slice, hash: number, toWrite: boolean): Entry | undefined {
    const { state } = this;
    const entry = state.storage.find(this.table, key, hash);
    if (!entry || !this.hasExpired(entry)) return entry;
    if (toWrite || state.expiryMode === 'remove') removeAndReport(state, entry, 'expired');
    return undefined;
  }

  /** Expires the members that are due. Returns undefined if the key went with the last of them. */
  private withoutExpiredMembers(entry: Entry, toWrite: boolean): Entry | undefined {
    const { state } = this;
    if (state.storage.memberDeadlines.size === 0 || state.expiryMode === 'ignore' || state.showsExpired) return entry;
    if (state.expiryMode === 'hide' && !toWrite) return entry;
    return expireMembers(state, entry, Infinity) ? entry : undefined;
  }
}
