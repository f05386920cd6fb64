import type { Random } from '../../base/random.ts';
import { Slice } from '../../bytes/slice.ts';
import { columnLengthFor } from '../../store/columns.ts';
import { HashIndex } from '../../store/hash-index.ts';
import { IdTable } from '../../store/id-table.ts';
import { MemberLog } from './member-log.ts';
import { BUFFER_OBJECTS, TABLE_OBJECTS } from './object-sizes.ts';

const NO_VALUE = new Slice();

/**
 * The general encoding of a set, hash or sorted set: byte strings mapped to byte strings, outside the JavaScript heap.
 * A member has a small positive id for as long as it stays, by which columns can hold more about it.
 */
export class MemberTable {
  /** From hashes to locations in the log. */
  readonly index: HashIndex;
  private readonly locations = new IdTable();
  private readonly log = new MemberLog((from, to) => this.redirect(from, to));
  private readonly scratch = new Slice();
  /** The member last found, which saves a cache miss in `locations` when its value is wanted next. */
  private recentId = 0;
  private recentLocation = 0;

  constructor(random: Random) {
    this.index = new HashIndex(random);
  }

  get size(): number {
    return this.index.size;
  }

  get bytes(): number {
    return this.log.bytes + this.index.bytes + this.locations.highest * 4;
  }

  /** Its objects, and the room for ids that were never used. */
  get overhead(): number {
    const { highest } = this.locations;
    return TABLE_OBJECTS + this.log.chunkCount * BUFFER_OBJECTS + (columnLengthFor(highest) - highest) * 4;
  }

  /** The member's id, or 0. */
  find(member: Slice): number {
    return this.findHashed(member, this.index.hash(member));
  }

  /** The member's id. If it was absent it is added with `value`, which shows in `size`. */
  findOrAdd(member: Slice, value: Slice = NO_VALUE): number {
    const hash = this.index.hash(member);
    const found = this.findHashed(member, hash);
    if (found !== 0) return found;
    this.index.makeRoom(hash);
    // The id is taken only once the log, which may find no memory, has taken the member.
    const location = this.log.append(this.locations.upcoming, member, value);
    const id = this.locations.add(location);
    this.index.insert(hash, location);
    return id;
  }

  /** Points `into` at the member's bytes, until the next change. */
  member(id: number, into: Slice): Slice {
    return this.log.member(this.locate(id), into);
  }

  /** Points `into` at the value's bytes, until the next change. They may be overwritten in place. */
  value(id: number, into: Slice): Slice {
    return this.log.value(this.locate(id), into);
  }

  setValue(id: number, value: Slice): void {
    const current = this.value(id, this.scratch);
    if (current.length === value.length) return current.write(value);
    const old = this.locate(id);
    this.redirect(old, this.log.append(id, this.member(id, this.scratch), value));
    this.log.free(old);
  }

  remove(id: number): void {
    const location = this.locate(id);
    this.index.remove(this.index.hash(this.log.member(location, this.scratch)), location);
    this.locations.release(id);
    this.recentId = 0;
    this.log.free(location);
  }

  /** A uniformly chosen member's id, or 0. */
  pick(): number {
    return this.size === 0 ? 0 : this.log.id(this.index.pick());
  }

  /** About `count` ids, and the next cursor or 0. */
  scan(cursor: number, count: number): { cursor: number; ids: number[] } {
    const locations: number[] = [];
    const next = this.index.scan(cursor, count, locations);
    return { cursor: next, ids: locations.map((location) => this.log.id(location)) };
  }

  /** The lowest id above `id`, or 0. Starting from 0, it walks all members. */
  nextId(id: number): number {
    return this.locations.after(id);
  }

  /** See Prefetcher. */
  prefetch(location: number): number {
    return this.log.prefetch(location);
  }

  private findHashed(member: Slice, hash: number): number {
    const { index, log } = this;
    for (let location = index.first(hash); location !== 0; location = index.next(hash)) {
      if (!log.holds(location, member)) continue;
      this.recentLocation = location;
      this.recentId = log.id(location);
      return this.recentId;
    }
    return 0;
  }

  private locate(id: number): number {
    return id === this.recentId ? this.recentLocation : this.locations.get(id);
  }

  private redirect(from: number, to: number): void {
    this.index.replace(this.index.hash(this.log.member(to, this.scratch)), from, to);
    this.locations.set(this.log.id(to), to);
    this.recentId = 0;
  }
}
