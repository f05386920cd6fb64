import type { Int64 } from '../base/int64.ts';
import type { Random } from '../base/random.ts';
import { Slice } from '../bytes/slice.ts';
import { Collection, type ValueObject } from './collection.ts';
import { ObjectColumn } from './columns.ts';
import { Deadlines } from './deadlines.ts';
import type { EvictionOrder } from './eviction-orders.ts';
import { HashIndex } from './hash-index.ts';
import { IdTable } from './id-table.ts';
import { RdbNeeds } from './rdb-needs.ts';
import { type Entry, HAS_DEADLINE, HAS_OBJECT, MAX_INLINE_BYTES, Records } from './records.ts';

// A key is a record in the arena, and several other structures refer to it: its database's index, the table of ids, the
// heaps of deadlines, the eviction order, and the object of a value that is not in the record. This file keeps all of
// them, and the count of memory, in step whenever a key is added, moved or removed.

/** A key's share of the id table, and of the deadline heap if it has a deadline. */
const ID_BYTES = 4;
const DEADLINE_BYTES = 24;
/** If one command retires more objects than this, the buffers of the rest are left to the garbage collector. */
const MAX_RETIRED = 1024;

/** The keys of one database. SWAPDB exchanges two databases' tables. */
export class Table {
  /** How many of its keys have a deadline, and the sum of those deadlines, for INFO's average. */
  expiring = 0;
  deadlineSum = 0;
  /** How many of its collections have a member with a deadline. */
  withExpiringMembers = 0;

  constructor(
    readonly number: number,
    /** The number of the database that it serves now. */
    public database: number,
    readonly index: HashIndex,
  ) {}
}

/**
 * All of a keyspace's data, and the bookkeeping that follows each entry. It checks no deadline and reports no change.
 * An entry moves when it is resized or compacted; its id stays, so whatever refers to a key for long uses the id.
 */
export class Storage {
  /** What the search indexes over these keys take. Search keeps it up to date. */
  searchBytes = 0;
  readonly records = new Records();
  readonly ids = new IdTable();
  readonly deadlines = new Deadlines();
  /** For each collection with expiring members, the earliest of their deadlines. */
  readonly memberDeadlines = new Deadlines();
  readonly rdbNeeds = new RdbNeeds();
  readonly tables: Table[];
  /** Collections that were used lately and may be packed later, oldest first. */
  warm: Collection[] = [];
  /** The order of eviction. It exists only while a policy needs it, because it adds cache misses to every access. */
  order: EvictionOrder | undefined = undefined;
  ordersExpiringOnly = false;

  keys = 0;
  /** Key lengths plus value lengths: of all keys, and of those with a deadline. */
  payloadBytes = 0;
  expiringPayloadBytes = 0;

  /** The memory that keys, values and indexes take. */
  private entryBytes = 0;
  private readonly objects = new ObjectColumn<ValueObject>();
  /** Objects that no key holds any more, and whose buffers go back to the pool once the command is over. */
  private readonly retired: ValueObject[] = [];
  private readonly scratch = new Slice();

  constructor(databases: number, random: Random) {
    this.tables = Array.from({ length: databases }, (_, number) => new Table(number, number, new HashIndex(random)));
    for (const { index } of this.tables) this.entryBytes += index.bytes;
  }

  /**
   * What counts toward `maxmemory`. The tables by id keep the size that they had with the most keys. Their unused part
   * counts too, but only up to a share of the data, so that removing keys always gets under a limit.
   */
  get usedBytes(): number {
    const orderBytes = this.order?.bytesPerId ?? 0;
    const unusedBytes = (this.ids.highest - this.keys) * (ID_BYTES + orderBytes);
    const keyBytes = this.entryBytes + this.keys * orderBytes + this.memberDeadlines.size * DEADLINE_BYTES;
    return keyBytes + this.searchBytes + Math.min(unusedBytes, Math.floor(this.payloadBytes / 4));
  }

  find({ index }: Table, key: Slice, hash: number): Entry | undefined {
    for (let entry = index.first(hash); entry !== 0; entry = index.next(hash)) {
      if (this.records.hasKey(entry as Entry, key)) return entry as Entry;
    }
    return undefined;
  }

  entryOf(id: number): Entry {
    return this.ids.get(id) as Entry;
  }

  tableOf(entry: Entry): Table {
    return this.tables[this.records.table(entry)];
  }

  /** The key must be absent. The caller writes the value's bytes. */
  insert(table: Table, key: Slice, hash: number, tag: number, valueLength: number, now: number): Entry {
    const { records, order } = this;
    this.entryBytes += table.index.makeRoom(hash);
    const entry = records.create(this.ids.upcoming, table.number, key, tag, valueLength);
    const id = this.ids.add(entry);
    records.setUsedAt(entry, now / 1000);
    table.index.insert(hash, entry);
    this.keys++;
    this.entryBytes += ID_BYTES + records.blockSize(entry);
    this.payloadBytes += key.length + valueLength;
    order?.admit(id, now);
    if (!this.ordersExpiringOnly) order?.enlist(id);
    return entry;
  }

  remove(entry: Entry): void {
    const id = this.records.id(entry);
    const { index } = this.tableOf(entry);
    this.clearDeadline(entry);
    this.retireValue(entry);
    if (!this.ordersExpiringOnly) this.order?.delist(id);
    this.entryBytes -= ID_BYTES + this.records.blockSize(entry);
    this.payloadBytes -= this.records.keyLength(entry) + this.records.valueLength(entry);
    this.keys--;
    const hash = index.hash(this.records.key(entry, this.scratch));
    this.ids.release(id);
    this.records.arena.free(entry);
    // The index comes last, because shrinking it takes memory and may fail.
    const indexBytes = index.bytes;
    index.remove(hash, entry);
    this.entryBytes += index.bytes - indexBytes;
  }

  /** Changes the length of the inline value and keeps its start. Returns the entry that now holds it. */
  resize(entry: Entry, valueLength: number): Entry {
    const growth = valueLength - this.records.valueLength(entry);
    if (growth === 0) return entry;
    const oldSize = this.records.blockSize(entry);
    const resized = this.records.resize(entry, valueLength);
    if (resized !== entry) {
      this.redirect(entry, resized);
      this.records.arena.free(entry);
    }
    this.adjust(resized, this.records.blockSize(resized) - oldSize, growth);
    return resized;
  }

  /** Moves entries to free one page. False when there is none to free. No entry may be held across this call. */
  compact(): boolean {
    return this.records.arena.compact((from, to) => this.redirect(from as Entry, to as Entry));
  }

  objectOf(entry: Entry): ValueObject | undefined {
    return this.records.has(entry, HAS_OBJECT) ? this.objects.get(this.records.id(entry)) : undefined;
  }

  /** The entry must have no object. The new one counts for nothing until `weigh` is called. */
  attachObject(entry: Entry, object: ValueObject): void {
    object.keyId = this.records.id(entry);
    this.objects.add(object.keyId, object);
    this.records.setFlag(entry, HAS_OBJECT, true);
  }

  /** For a value that is removed or overwritten: retires its object, and forgets what was noted about it. */
  retireValue(entry: Entry): void {
    if (this.memberDeadlines.size > 0) this.setMemberDeadline(this.records.id(entry), undefined);
    if (!this.rdbNeeds.isEmpty) this.rdbNeeds.set(this.records.id(entry), undefined);
    this.retireObject(entry);
  }

  /**
   * Detaches the entry's object, if it has one, and has `releaseRetired` free its buffers. The value itself may live on
   * as packed bytes, so its members keep their deadline.
   */
  retireObject(entry: Entry): void {
    const object = this.objectOf(entry);
    if (!object) return;
    this.detachObject(entry, object);
    if (this.retired.length < MAX_RETIRED) this.retired.push(object);
  }

  /** Call it only between commands, because a handler may go on using the value of a key that it has removed. */
  releaseRetired(): void {
    while (this.retired.length > 0) this.retired.pop()?.release();
  }

  /** Undoes `attachObject`. The object stays whole, so that another entry can take it over. */
  detachObject(entry: Entry, object: ValueObject): void {
    if (object.countedBytes > MAX_INLINE_BYTES && object instanceof Collection) this.leaveWarm(object);
    this.weigh(entry, object, 0);
    this.objects.delete(object.keyId);
    object.keyId = 0;
    this.records.setFlag(entry, HAS_OBJECT, false);
  }

  /** Sets how many bytes the entry's object counts for. */
  weigh(entry: Entry, object: ValueObject, bytes: number, overhead = 0): void {
    const growth = bytes - object.countedBytes;
    if (growth === 0 && overhead === object.countedOverhead) return;
    this.adjust(entry, growth + overhead - object.countedOverhead, growth);
    object.countedBytes = bytes;
    object.countedOverhead = overhead;
  }

  deadlineOf(entry: Entry): Int64 | undefined {
    return this.records.has(entry, HAS_DEADLINE) ? this.deadlines.get(this.records.id(entry)) : undefined;
  }

  isDue(entry: Entry, now: number): boolean {
    return this.records.has(entry, HAS_DEADLINE) && this.deadlines.isDue(this.records.id(entry), now);
  }

  setDeadline(entry: Entry, deadline: Int64): void {
    const id = this.records.id(entry);
    const table = this.tableOf(entry);
    if (this.records.has(entry, HAS_DEADLINE)) {
      table.deadlineSum += Number(deadline) - this.deadlines.heap.priorityOf(id);
      this.deadlines.change(id, deadline);
      return;
    }
    this.flagDeadline(entry, true);
    table.expiring++;
    table.deadlineSum += Number(deadline);
    this.deadlines.add(id, deadline);
    if (this.ordersExpiringOnly) this.order?.enlist(id);
  }

  clearDeadline(entry: Entry): void {
    if (!this.records.has(entry, HAS_DEADLINE)) return;
    const id = this.records.id(entry);
    const table = this.tableOf(entry);
    this.flagDeadline(entry, false);
    table.deadlineSum = --table.expiring === 0 ? 0 : table.deadlineSum - this.deadlines.heap.priorityOf(id);
    this.deadlines.remove(id);
    if (this.ordersExpiringOnly) this.order?.delist(id);
  }

  /** The earliest deadline among the members of the entry's collection, whether that is packed or not. */
  memberDeadlineOf(entry: Entry): number | undefined {
    const id = this.records.id(entry);
    return this.memberDeadlines.has(id) ? Number(this.memberDeadlines.get(id)) : undefined;
  }

  setMemberDeadline(id: number, deadline: number | undefined): void {
    const { memberDeadlines } = this;
    const had = memberDeadlines.size > 0 && memberDeadlines.has(id);
    if (deadline === undefined) {
      if (!had) return;
      memberDeadlines.remove(id);
      this.tableOf(this.entryOf(id)).withExpiringMembers--;
    } else if (had) memberDeadlines.change(id, deadline);
    else {
      memberDeadlines.add(id, deadline);
      this.tableOf(this.entryOf(id)).withExpiringMembers++;
    }
  }

  /** The memory that it takes to find a table's keys, and to keep their deadlines. */
  overheadOf({ index, expiring }: Table): { index: number; deadlines: number } {
    return { index: index.bytes + index.size * ID_BYTES, deadlines: expiring * DEADLINE_BYTES };
  }

  /** The memory that one key takes. */
  sizeOf(entry: Entry): number {
    const fixed = this.records.has(entry, HAS_DEADLINE) ? ID_BYTES + DEADLINE_BYTES : ID_BYTES;
    const object = this.objectOf(entry);
    return fixed + this.records.blockSize(entry) + (object ? object.countedBytes + object.countedOverhead : 0);
  }

  payloadOf(entry: Entry): number {
    return this.records.keyLength(entry) + this.records.valueLength(entry) + (this.objectOf(entry)?.countedBytes ?? 0);
  }

  /** What the entry adds to `expiringPayloadBytes`. */
  expiringPayloadOf(entry: Entry): number {
    return this.records.has(entry, HAS_DEADLINE) ? this.payloadOf(entry) : 0;
  }

  /** Without this, `warm` would keep a removed collection's memory alive until other collections pushed it out. */
  private leaveWarm(collection: Collection): void {
    const position = collection.warm ? this.warm.lastIndexOf(collection) : -1;
    if (position >= 0) this.warm.splice(position, 1);
    collection.warm = false;
  }

  private flagDeadline(entry: Entry, on: boolean): void {
    const sign = on ? 1 : -1;
    this.entryBytes += sign * DEADLINE_BYTES;
    this.expiringPayloadBytes += sign * this.payloadOf(entry);
    this.records.setFlag(entry, HAS_DEADLINE, on);
  }

  private adjust(entry: Entry, usedBytes: number, payloadBytes: number): void {
    this.entryBytes += usedBytes;
    this.payloadBytes += payloadBytes;
    if (this.records.has(entry, HAS_DEADLINE)) this.expiringPayloadBytes += payloadBytes;
  }

  private redirect(from: Entry, to: Entry): void {
    const { index } = this.tableOf(to);
    index.replace(index.hash(this.records.key(to, this.scratch)), from, to);
    this.ids.set(this.records.id(to), to);
  }
}
