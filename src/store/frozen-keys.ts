import { Database } from './database.ts';
import type { Keyspace } from './keyspace.ts';
import type { Entry } from './records.ts';
import type { Storage } from './storage.ts';
import { StoreState } from './store-state.ts';

/** `db` reads the entry, and has the number that the entry's database had at the instant. It must not be written. */
export type KeyVisitor = (db: Database, entry: Entry) => void;

/**
 * Visits each key that exists at one instant exactly once, as it was then, while commands go on. It walks the keys by
 * id, and visits a key out of turn when that is about to change.
 */
export class FrozenKeys {
  readonly total: number;
  visited = 0;
  private readonly storage: Storage;
  /** By table number. */
  private readonly readers: readonly Database[];
  /** Ids up to the cursor, and above `lastId`, need no visit. Of those between, the ones with a bit here need none. */
  private readonly settled: Uint8Array;
  private readonly lastId: number;
  private cursor = 0;
  private stopListening: (() => void)[] = [];

  constructor(
    private readonly keyspace: Keyspace,
    private readonly visit: KeyVisitor,
  ) {
    const { storage } = keyspace.state;
    // A state of its own, as a flush gives the keyspace a new storage.
    const state = Object.assign(new StoreState(keyspace.state.options), { storage, now: keyspace.state.now });
    this.storage = storage;
    this.readers = storage.tables.map((table) => new Database(state, table.database, table));
    this.total = storage.keys;
    this.lastId = storage.ids.highest;
    this.settled = new Uint8Array((this.lastId >>> 3) + 1);
  }

  /** Call before anything changes, unless the whole walk is made at once. */
  follow(): void {
    const { events } = this.keyspace.state;
    this.stopListening = [
      events.changing.add((_db, entry) => this.beforeChange(entry)),
      events.created.add((_db, _key, entry) => this.settle(this.storage.records.id(entry))),
      events.flushing.add((db) => this.beforeFlush(db)),
    ];
  }

  get done(): boolean {
    return this.cursor >= this.lastId;
  }

  /** Walks on over that many ids. */
  advance(ids: number): void {
    const { storage } = this;
    const end = Math.min(this.cursor + ids, this.lastId);
    while (this.cursor < end) {
      const id = ++this.cursor;
      if (storage.ids.has(id) && !this.isSettled(id)) this.visitEntry(storage.entryOf(id));
    }
  }

  /** Stops following the keyspace. */
  release(): void {
    for (const stop of this.stopListening.splice(0)) stop();
  }

  private beforeChange(entry: Entry): void {
    const id = this.storage.records.id(entry);
    const isNew = this.keyspace.state.unreported.some(({ keyId }) => keyId === id);
    if (this.settle(id) && !isNew) this.visitEntry(entry);
  }

  private beforeFlush(db: number | undefined): void {
    const { keyspace, storage } = this;
    // A flush of every key leaves this storage as it is, and nothing will change it again.
    if (db === undefined || keyspace.databases[db].size === keyspace.keys) return this.release();
    const { table } = keyspace.databases[db].keys;
    for (let id = this.cursor + 1; id <= this.lastId; id++) {
      if (storage.ids.has(id) && storage.tableOf(storage.entryOf(id)) === table) this.beforeChange(storage.entryOf(id));
    }
  }

  /** Returns whether the id still needed a visit. */
  private settle(id: number): boolean {
    if (id <= this.cursor || id > this.lastId || this.isSettled(id)) return false;
    this.settled[id >>> 3] |= 1 << (id & 7);
    return true;
  }

  private isSettled(id: number): boolean {
    return (this.settled[id >>> 3] & (1 << (id & 7))) !== 0;
  }

  private visitEntry(entry: Entry): void {
    this.visited++;
    this.visit(this.readers[this.storage.records.table(entry)], entry);
  }
}
