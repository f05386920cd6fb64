import type { Random } from '../base/random.ts';
import type { BufferPool } from '../bytes/buffer-pool.ts';
import { Slice } from '../bytes/slice.ts';
import type { Collection, CollectionContext, CollectionType } from './collection.ts';
import { type KeyEvent, KeyspaceEvents } from './events.ts';
import { Limits, NO_LIMITS } from './limits.ts';
import { keepWarm, unpackInto, weighCollection } from './packing.ts';
import { type Entry, VALUE_TYPES } from './records.ts';
import { Storage } from './storage.ts';

/**
 * What a key past its deadline looks like. A replica, or a paused primary, `hide`s it and waits for the primary's DEL,
 * so that the two cannot drift. Commands replayed from a log or a primary `ignore` deadlines, as they held back then.
 */
export type ExpiryMode = 'remove' | 'hide' | 'ignore';

export class KeyspaceStats {
  hits = 0;
  misses = 0;
  /** Strings written whole, by SET and its kind. */
  sets = 0;
  expiredKeys = 0;
  expiredMembers = 0;
  evictedKeys = 0;
}

export interface StoreOptions {
  readonly databases: number;
  readonly context: CollectionContext;
  readonly collectionTypes: readonly CollectionType<Collection>[];
  /** Throws if the JavaScript heap is too full for the running command to open another collection. */
  readonly ensureHeapRoom?: () => void;
}

/** What the databases of one keyspace share, and the one place where changes are reported. */
export class StoreState {
  readonly events = new KeyspaceEvents();
  readonly random: Random;
  readonly buffers: BufferPool;
  storage: Storage;
  limits: Limits;
  stats = new KeyspaceStats();
  /** The time of the running command, in Unix milliseconds. */
  now = 0;
  expiryMode: ExpiryMode = 'remove';
  /** Off while a client with CLIENT NO-TOUCH runs a command. */
  touches = true;
  /** How many changes commands have made. Expiry and eviction do not count. */
  changes = 0;
  /** The id of the key that the running command wrote last. Its own write does not evict it while another can go. */
  lastWritten = 0;
  /** Collections that were created for a command and have not been reported yet. */
  readonly unreported: Collection[] = [];

  constructor(readonly options: StoreOptions) {
    this.random = options.context.random;
    this.buffers = options.context.buffers;
    this.storage = new Storage(options.databases, this.random);
    this.limits = new Limits(NO_LIMITS, this.storage, this.random);
  }

  protected announce(db: number, key: Slice, event: KeyEvent): void {
    if (this.events.changed.active) this.events.changed.run(db, key, event);
  }

  /** Reports a change that a command made. */
  report(db: number, key: Slice, event: KeyEvent): void {
    this.changes++;
    this.announce(db, key, event);
  }

  /** Reports a change that a command made to an entry that stays. Without an event it is only counted. */
  reportEntry(entry: Entry, event: KeyEvent | undefined): void {
    this.lastWritten = this.storage.records.id(entry);
    this.changes++;
    if (event && this.events.changed.active) this.announce(this.databaseOf(entry), this.keyOf(entry), event);
  }

  reportCreation(entry: Entry): void {
    if (this.events.created.active) this.events.created.run(this.databaseOf(entry), this.keyOf(entry), entry);
  }

  beforeChange(entry: Entry): void {
    if (this.events.changing.active) this.events.changing.run(this.databaseOf(entry), entry);
  }

  /** Removes a key and reports why, without counting it as a command's change. */
  discard(entry: Entry, reason: KeyEvent): void {
    this.beforeChange(entry);
    if (reason === 'expired') this.stats.expiredKeys++;
    if (reason === 'evicted') this.stats.evictedKeys++;
    const db = this.databaseOf(entry);
    const key = this.events.changed.active ? this.keyOf(entry) : undefined;
    this.storage.remove(entry);
    if (key) this.announce(db, key, reason);
  }

  /** Brings the bookkeeping up to date with a collection's content. */
  account(entry: Entry, collection: Collection): void {
    const { storage } = this;
    collection.modified = true;
    keepWarm(storage, collection);
    weighCollection(storage, entry, collection);
    storage.setMemberDeadline(collection.keyId, collection.nextMemberDeadline);
  }

  /** Removes up to `limit` expired members, and the key with the last member. Returns whether the key stays. */
  expireMembers(entry: Entry, limit: number): boolean {
    if ((this.storage.memberDeadlineOf(entry) ?? Infinity) >= this.now) return true;
    const collection = this.open(entry);
    this.beforeChange(entry);
    const members = collection.expireMembers(this.now, limit);
    this.account(entry, collection);
    if (members.length === 0) return true;
    this.stats.expiredMembers += members.length;
    this.events.membersExpired.run(this.databaseOf(entry), this.keyOf(entry), members);
    this.announce(this.databaseOf(entry), this.keyOf(entry), 'hexpired');
    if (collection.size === 0) this.discard(entry, 'del');
    return collection.size > 0;
  }

  /**
   * Throws OOM if that many more keys and bytes would break `max-keys` or `capacity-mb` for good. Live keys are evicted
   * only after the command, because its handler may be holding them. `Limits.admit` explains the arguments.
   */
  ensureRoom(keys: number, bytes: number, ownBytes: number, expiringBytes = 0): void {
    if (this.expiryMode === 'ignore') return;
    while (!this.limits.fits(keys, bytes)) {
      const expired = this.expiryMode === 'remove' ? this.storage.deadlines.firstDue(this.now) : 0;
      if (expired === 0) return this.limits.admit(keys, bytes, ownBytes, expiringBytes);
      this.discard(this.storage.entryOf(expired), 'expired');
    }
  }

  keyOf(entry: Entry): Slice {
    return this.storage.records.key(entry, new Slice());
  }

  databaseOf(entry: Entry): number {
    return this.storage.tableOf(entry).database;
  }

  /** The object of an entry that holds a collection of any type. A packed one is unpacked. */
  private open(entry: Entry): Collection {
    const { storage, options } = this;
    const object = storage.objectOf(entry);
    if (object) return object as Collection;
    const name = VALUE_TYPES[storage.records.type(entry)];
    const Type = options.collectionTypes.find(({ type }) => type === name) as CollectionType<Collection>;
    return unpackInto(storage, entry, new Type(options.context));
  }
}
