import { assertLayout } from '../../base/assert.ts';
import type { Random } from '../../base/random.ts';
import type { BufferPool } from '../../bytes/buffer-pool.ts';
import { Slice } from '../../bytes/slice.ts';
import { columnLengthFor, sparseColumnLengthFor } from '../../store/columns.ts';
import { Deadlines } from '../../store/deadlines.ts';
import { MAX_INLINE_BYTES } from '../../store/records.ts';
import { MemberTable } from '../shared/member-table.ts';
import { BUFFER_OBJECTS, DEADLINE_OBJECTS } from '../shared/object-sizes.ts';
import { PackedList } from '../shared/packed-list.ts';

export const NO_FIELD = -1;

/** What one field takes in the heap of deadlines. */
const DEADLINE_BYTES = 24;
/** Packed, a deadline is a double, and their count takes two bytes. */
const PACKED_DEADLINE_BYTES = 8;
const COUNT_BYTES = 2;

assertLayout(
  MAX_INLINE_BYTES / PACKED_DEADLINE_BYTES < 2 ** (8 * COUNT_BYTES),
  "the count of a packed hash's deadlines fits in its field",
);

/** One way to hold a hash's fields. A handle is a number that names a field until the next change. */
export interface HashFields {
  readonly size: number;
  readonly bytes: number;
  readonly overhead: number;
  /** The field's handle, or NO_FIELD. */
  find(field: Slice): number;
  /** Returns the handle of the field, which keeps its deadline if it has one. */
  put(field: Slice, value: Slice): number;
  remove(handle: number): void;
  field(handle: number, into: Slice): Slice;
  value(handle: number, into: Slice): Slice;
  /** The handle that follows, or NO_FIELD. The first one follows NO_FIELD. */
  after(handle: number): number;
  /** A uniformly chosen handle. There must be a field. */
  pick(random: Random): number;
  deadline(handle: number): number | undefined;
  setDeadline(handle: number, deadline: number | undefined): void;
  /** The handle of the field with the earliest deadline, or NO_FIELD. */
  firstToExpire(): number;
}

/** Fields and values in turn. Those with a deadline come first, earliest first, which is the order that Redis shows. */
export class PackedFields implements HashFields {
  readonly list: PackedList;
  /** The deadlines of the fields that have one, which are the first in the list. */
  private deadlines: number[] | undefined = undefined;

  constructor(buffers: BufferPool) {
    this.list = new PackedList(buffers);
  }

  get size(): number {
    return this.list.size >> 1;
  }

  get bytes(): number {
    return this.list.bytes + (this.deadlines?.length ?? 0) * Float64Array.BYTES_PER_ELEMENT;
  }

  get overhead(): number {
    return BUFFER_OBJECTS;
  }

  find(field: Slice): number {
    return this.list.find(field, 2);
  }

  put(field: Slice, value: Slice): number {
    const { list } = this;
    const found = this.find(field);
    if (found !== NO_FIELD) {
      list.replace(list.next(found), value);
      return found;
    }
    const handle = list.end;
    list.append(field);
    list.append(value);
    return handle;
  }

  remove(handle: number): void {
    const rank = this.expiryRank(handle);
    if (rank !== undefined) this.deadlines?.splice(rank, 1);
    this.list.remove(handle, 2);
  }

  field(handle: number, into: Slice): Slice {
    return this.list.read(handle, into);
  }

  value(handle: number, into: Slice): Slice {
    return this.list.read(this.list.next(handle), into);
  }

  after(handle: number): number {
    const next = handle === NO_FIELD ? 0 : this.skip(handle);
    return next < this.list.end ? next : NO_FIELD;
  }

  pick(random: Random): number {
    return this.positionOf(random.below(this.size));
  }

  deadline(handle: number): number | undefined {
    const rank = this.expiryRank(handle);
    return rank === undefined ? undefined : this.deadlines?.[rank];
  }

  setDeadline(handle: number, deadline: number | undefined): void {
    if (deadline === undefined && this.deadline(handle) === undefined) return;
    const { list } = this;
    const field = this.field(handle, new Slice()).copy();
    const value = this.value(handle, new Slice()).copy();
    this.remove(handle);
    const position = deadline === undefined ? list.end : this.positionOf(this.enlist(deadline));
    list.insert(position, value);
    list.insert(position, field);
  }

  firstToExpire(): number {
    return this.deadlines?.length ? 0 : NO_FIELD;
  }

  clone(buffers: BufferPool): PackedFields {
    const copy = new PackedFields(buffers);
    copy.list.load(this.list.content());
    copy.deadlines = this.deadlines?.slice();
    return copy;
  }

  /** How many bytes `writeDeadlines` needs. */
  get deadlineBytes(): number {
    return COUNT_BYTES + (this.deadlines?.length ?? 0) * PACKED_DEADLINE_BYTES;
  }

  /** Writes how many deadlines there are, and then each of them. */
  writeDeadlines({ view, start }: Slice): void {
    const { deadlines = [] } = this;
    view.setUint16(start, deadlines.length, true);
    for (let rank = 0; rank < deadlines.length; rank++) {
      view.setFloat64(start + COUNT_BYTES + rank * PACKED_DEADLINE_BYTES, deadlines[rank], true);
    }
  }

  readDeadlines({ view, start }: Slice): void {
    const count = view.getUint16(start, true);
    if (count > 0) this.deadlines = [];
    for (let rank = 0; rank < count; rank++) {
      this.deadlines?.push(view.getFloat64(start + COUNT_BYTES + rank * PACKED_DEADLINE_BYTES, true));
    }
  }

  /** Adds a deadline to `deadlines`, in order, and returns its index. */
  private enlist(deadline: number): number {
    this.deadlines ??= [];
    const rank = this.deadlines.findLastIndex((other) => other < deadline) + 1;
    this.deadlines.splice(rank, 0, deadline);
    return rank;
  }

  /** The field's index in `deadlines`, if it has one. */
  private expiryRank(handle: number): number | undefined {
    const expiring = this.deadlines?.length ?? 0;
    for (let rank = 0, position = 0; rank < expiring; rank++, position = this.skip(position)) {
      if (position === handle) return rank;
    }
    return undefined;
  }

  private positionOf(rank: number): number {
    let position = 0;
    for (let i = 0; i < rank; i++) position = this.skip(position);
    return position;
  }

  private skip(position: number): number {
    return this.list.next(this.list.next(position));
  }
}

/** Any number of fields, in a member table. A handle is the field's id in the table. */
export class TableFields implements HashFields {
  readonly table: MemberTable;
  private deadlines: Deadlines | undefined = undefined;
  /** The columns of `deadlines` never shrink, so their size follows from these two. */
  private mostDeadlines = 0;
  private highestExpiringId = 0;

  constructor(random: Random) {
    this.table = new MemberTable(random);
  }

  get size(): number {
    return this.table.size;
  }

  get bytes(): number {
    return this.table.bytes + (this.deadlines?.size ?? 0) * DEADLINE_BYTES;
  }

  get overhead(): number {
    const { table, deadlines, mostDeadlines } = this;
    if (!deadlines) return table.overhead;
    // Half of a deadline's bytes stand in columns by id, and half in columns by place in the heap.
    const rows = sparseColumnLengthFor(this.highestExpiringId, mostDeadlines) + columnLengthFor(mostDeadlines);
    return table.overhead + DEADLINE_OBJECTS + (rows / 2 - deadlines.size) * DEADLINE_BYTES;
  }

  find(field: Slice): number {
    return this.table.find(field) || NO_FIELD;
  }

  put(field: Slice, value: Slice): number {
    const { table, size } = this;
    const id = table.findOrAdd(field, value);
    if (table.size === size) table.setValue(id, value);
    return id;
  }

  remove(handle: number): void {
    this.setDeadline(handle, undefined);
    this.table.remove(handle);
  }

  field(handle: number, into: Slice): Slice {
    return this.table.member(handle, into);
  }

  value(handle: number, into: Slice): Slice {
    return this.table.value(handle, into);
  }

  after(handle: number): number {
    return this.table.nextId(Math.max(handle, 0)) || NO_FIELD;
  }

  pick(): number {
    return this.table.pick();
  }

  deadline(handle: number): number | undefined {
    return this.deadlines?.has(handle) ? Number(this.deadlines.get(handle)) : undefined;
  }

  setDeadline(handle: number, deadline: number | undefined): void {
    if (this.deadlines?.has(handle)) {
      if (deadline === undefined) this.deadlines.remove(handle);
      else this.deadlines.change(handle, deadline);
    } else if (deadline !== undefined) {
      this.deadlines ??= new Deadlines();
      this.deadlines.add(handle, deadline);
      this.mostDeadlines = Math.max(this.mostDeadlines, this.deadlines.size);
      this.highestExpiringId = Math.max(this.highestExpiringId, handle);
    }
  }

  firstToExpire(): number {
    return this.deadlines?.heap.first() || NO_FIELD;
  }
}
