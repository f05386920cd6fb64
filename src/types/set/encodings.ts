import type { Int64 } from '../../base/int64.ts';
import type { Random } from '../../base/random.ts';
import type { BufferPool } from '../../bytes/buffer-pool.ts';
import { MAX_INTEGER_LENGTH, writeInteger } from '../../bytes/digits.ts';
import { Slice } from '../../bytes/slice.ts';
import { MemberTable } from '../shared/member-table.ts';
import { BUFFER_OBJECTS } from '../shared/object-sizes.ts';
import { PackedList } from '../shared/packed-list.ts';
import { SortedIntegers } from './integers.ts';

export const NO_HANDLE = -1;

/** One way to hold a set's members. A handle is a number that names a member until the next change. */
export interface SetEncoding {
  readonly name: 'intset' | 'listpack' | 'hashtable';
  readonly size: number;
  readonly bytes: number;
  readonly overhead: number;
  /** The member's handle, or NO_HANDLE. */
  find(member: Slice): number;
  /** Returns whether the member is new. */
  add(member: Slice): boolean;
  remove(handle: number): void;
  /** Points `into` at a member, until the next change or the next `read`. */
  read(handle: number, into: Slice): Slice;
  /** The handle that follows, or NO_HANDLE. The first one follows NO_HANDLE. */
  after(handle: number): number;
  /** A uniformly chosen handle. There must be a member. */
  pick(random: Random): number;
}

/** Takes only members that spell an integer. A handle is a rank. */
export class IntegerEncoding implements SetEncoding {
  readonly name = 'intset';
  readonly integers: SortedIntegers;
  private digits: Slice | undefined = undefined;

  constructor(buffers: BufferPool) {
    this.integers = new SortedIntegers(buffers);
  }

  get size(): number {
    return this.integers.size;
  }

  get bytes(): number {
    return this.integers.bytes;
  }

  get overhead(): number {
    return BUFFER_OBJECTS;
  }

  /** The length of the longest member. */
  get longest(): number {
    const { integers, size } = this;
    return size === 0 ? 0 : Math.max(String(integers.at(0)).length, String(integers.at(size - 1)).length);
  }

  find(member: Slice): number {
    const value = member.toInteger();
    return value === undefined ? NO_HANDLE : Math.max(NO_HANDLE, this.integers.search(value));
  }

  add(member: Slice): boolean {
    return this.integers.add(member.toInteger() as Int64);
  }

  remove(handle: number): void {
    this.integers.removeAt(handle);
  }

  read(handle: number, into: Slice): Slice {
    this.digits ??= Slice.allocate(MAX_INTEGER_LENGTH);
    const { bytes, view } = this.digits;
    return into.point(bytes, view, 0, writeInteger(bytes, 0, this.integers.at(handle)));
  }

  after(handle: number): number {
    return handle + 1 < this.size ? handle + 1 : NO_HANDLE;
  }

  pick(random: Random): number {
    return random.below(this.size);
  }
}

/** Members in the order in which they came. A handle is a position. */
export class PackedEncoding implements SetEncoding {
  readonly name = 'listpack';
  readonly list: PackedList;

  constructor(buffers: BufferPool) {
    this.list = new PackedList(buffers);
  }

  get size(): number {
    return this.list.size;
  }

  get bytes(): number {
    return this.list.bytes;
  }

  get overhead(): number {
    return BUFFER_OBJECTS;
  }

  find(member: Slice): number {
    return this.list.find(member);
  }

  add(member: Slice): boolean {
    if (this.find(member) !== NO_HANDLE) return false;
    this.list.append(member);
    return true;
  }

  remove(handle: number): void {
    this.list.remove(handle);
  }

  read(handle: number, into: Slice): Slice {
    return this.list.read(handle, into);
  }

  after(handle: number): number {
    const next = handle === NO_HANDLE ? 0 : this.list.next(handle);
    return next < this.list.end ? next : NO_HANDLE;
  }

  pick(random: Random): number {
    let position = 0;
    for (let steps = random.below(this.size); steps > 0; steps--) position = this.list.next(position);
    return position;
  }
}

/** Any number of members. A handle is an id. */
export class TableEncoding implements SetEncoding {
  readonly name = 'hashtable';
  readonly table: MemberTable;

  constructor(random: Random) {
    this.table = new MemberTable(random);
  }

  get size(): number {
    return this.table.size;
  }

  get bytes(): number {
    return this.table.bytes;
  }

  get overhead(): number {
    return this.table.overhead;
  }

  find(member: Slice): number {
    return this.table.find(member) || NO_HANDLE;
  }

  add(member: Slice): boolean {
    const { size } = this.table;
    this.table.findOrAdd(member);
    return this.table.size > size;
  }

  remove(handle: number): void {
    this.table.remove(handle);
  }

  read(handle: number, into: Slice): Slice {
    return this.table.member(handle, into);
  }

  after(handle: number): number {
    return this.table.nextId(Math.max(0, handle)) || NO_HANDLE;
  }

  pick(): number {
    return this.table.pick();
  }
}
