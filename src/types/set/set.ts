import { assertLayout } from '../../base/assert.ts';
import { Slice } from '../../bytes/slice.ts';
import { Collection, type CollectionContext } from '../../store/collection.ts';
import { SEED_BYTES } from '../../store/hash-index.ts';
import { MAX_INLINE_BYTES } from '../../store/records.ts';
import type { MemberTable } from '../shared/member-table.ts';
import { COLLECTION_OBJECTS } from '../shared/object-sizes.ts';
import { tagged } from '../shared/tagged.ts';
import { IntegerEncoding, NO_HANDLE, PackedEncoding, type SetEncoding, TableEncoding } from './encodings.ts';
import type { SET_EVENTS, SET_PARAMETERS } from './names.ts';

// Packed, a set is a tag and its content. The tag is one of these, or the width of an intset's integers. A table
// keeps its seed between the two, so that a scan can go on after it was packed.
const LISTPACK_TAG = 0;
const TABLE_TAG = 1;
/**
 * A table of so few members is packed too. It got that encoding only for its long members, and its objects would take
 * more memory than they do.
 */
const MAX_PACKED_TABLE_SIZE = 32;

assertLayout(
  LISTPACK_TAG < TABLE_TAG && TABLE_TAG < 2,
  "the tags above TABLE_TAG are free for an intset's widths of 2, 4 and 8",
);

const isInteger = (member: Slice): boolean => member.toInteger() !== undefined;

export type SetEvent = (typeof SET_EVENTS)[number];

/**
 * A set of byte strings. It changes its encoding when Redis would, because clients see the order: ascending for an
 * `intset`, that of insertion for a `listpack`. A handle is a number that names a member until the next change.
 */
export class SetValue extends Collection<SetEvent> {
  static readonly typeName = 'set';
  private members: SetEncoding;

  constructor(private readonly context: CollectionContext<(typeof SET_PARAMETERS)[number]>) {
    super();
    this.members = new IntegerEncoding(context.buffers);
  }

  get size(): number {
    return this.members.size;
  }

  get bytes(): number {
    return this.members.bytes;
  }

  get overhead(): number {
    return COLLECTION_OBJECTS + this.members.overhead;
  }

  get encoding(): SetEncoding['name'] {
    return this.members.name;
  }

  override get memberTable(): MemberTable | undefined {
    return this.members instanceof TableEncoding ? this.members.table : undefined;
  }

  has(member: Slice): boolean {
    return this.members.find(member) !== NO_HANDLE;
  }

  /** Chooses the encoding ahead of adding `count` members, of which `first` is the first. */
  expect(count: number, first: Slice): void {
    const { limits } = this.context;
    const integral = this.encoding === 'intset' && (this.size > 0 || isInteger(first));
    if (integral && count <= limits['set-max-intset-entries']) return;
    const packable = this.size === 0 || !integral;
    if (!packable || count > limits['set-max-listpack-entries']) this.convert('hashtable');
    else if (this.size === 0) this.convert('listpack');
  }

  /** Returns whether the member is new. It must not be borrowed from this set. */
  add(member: Slice): boolean {
    if (this.encoding !== 'hashtable') {
      const needed = this.encodingToAdd(member);
      if (needed !== this.encoding && !this.has(member)) this.convert(needed);
    }
    return this.members.add(member);
  }

  /** Returns whether the member was there. */
  delete(member: Slice): boolean {
    const handle = this.members.find(member);
    if (handle !== NO_HANDLE) this.members.remove(handle);
    return handle !== NO_HANDLE;
  }

  /** Each member is borrowed for its visit, during which the set must not change. */
  forEach(visit: (member: Slice) => void): void {
    this.some((member) => {
      visit(member);
      return false;
    });
  }

  /** `forEach` that stops at the first member to pass `test`, and tells whether one did. */
  some(test: (member: Slice) => boolean): boolean {
    const { members } = this;
    const member = new Slice();
    for (let handle = members.after(NO_HANDLE); handle !== NO_HANDLE; handle = members.after(handle)) {
      if (test(members.read(handle, member))) return true;
    }
    return false;
  }

  /** The handle of a uniformly chosen member. The set must not be empty. */
  pick(): number {
    return this.members.pick(this.context.random);
  }

  handles(): number[] {
    const { members } = this;
    const handles: number[] = [];
    for (let handle = members.after(NO_HANDLE); handle !== NO_HANDLE; handle = members.after(handle)) {
      handles.push(handle);
    }
    return handles;
  }

  /** About `count` handles, and the next cursor or 0. A compact set gives all at once. */
  scan(cursor: number, count: number): { cursor: number; handles: number[] } {
    if (!(this.members instanceof TableEncoding)) return { cursor: 0, handles: this.handles() };
    const step = this.members.table.scan(cursor, count);
    return { cursor: step.cursor, handles: step.ids };
  }

  /** Borrowed until the set is next read or changed. */
  memberAt(handle: number, into = new Slice()): Slice {
    return this.members.read(handle, into);
  }

  deleteAt(handle: number): void {
    this.members.remove(handle);
  }

  clear(): void {
    this.members = new IntegerEncoding(this.context.buffers);
  }

  /** Takes an encoding, whatever the limits say. For `intset`, every member must be an integer. */
  convert(encoding: SetEncoding['name']): void {
    if (encoding !== this.encoding) this.members = this.copyAs(encoding);
  }

  /** Becomes an `intset` if its members allow that. */
  preferIntegers(): void {
    if (this.size > this.context.limits['set-max-intset-entries']) return;
    if (!this.some((member) => !isInteger(member))) this.convert('intset');
  }

  clone(): SetValue {
    const copy = new SetValue(this.context);
    copy.members = this.copyAs(this.encoding);
    return copy;
  }

  pack(): Slice | undefined {
    const { members } = this;
    const { buffers } = this.context;
    if (members instanceof IntegerEncoding) return tagged(buffers, members.integers.width, members.integers.content());
    if (members instanceof PackedEncoding) return tagged(buffers, LISTPACK_TAG, members.list.content());
    if (this.size > MAX_PACKED_TABLE_SIZE || this.bytes > MAX_INLINE_BYTES) return undefined;
    const { list } = this.copyAs('listpack') as PackedEncoding;
    const packed = tagged(buffers, TABLE_TAG, list.content(), SEED_BYTES);
    list.release();
    if (packed) this.memberTable?.index.saveSeed(packed.range(1));
    return packed;
  }

  unpack(packed: Slice): void {
    const tag = packed.at(0);
    const content = packed.range(tag === TABLE_TAG ? 1 + SEED_BYTES : 1);
    if (tag > TABLE_TAG) return (this.members as IntegerEncoding).integers.load(content, tag);
    const members = new PackedEncoding(this.context.buffers);
    members.list.load(content);
    this.members = members;
    if (tag !== TABLE_TAG) return;
    const table = new TableEncoding(this.context.random);
    table.table.index.restoreSeed(packed.range(1));
    this.forEach((member) => table.add(member));
    members.list.release();
    this.members = table;
  }

  release(): void {
    const { members } = this;
    if (members instanceof IntegerEncoding) members.integers.release();
    else if (members instanceof PackedEncoding) members.list.release();
  }

  /** The encoding that a compact set needs to take one more member. */
  private encodingToAdd(member: Slice): SetEncoding['name'] {
    const { members, size } = this;
    const { limits } = this.context;
    let longest = member.length;
    if (members instanceof IntegerEncoding) {
      if (isInteger(member)) return size < limits['set-max-intset-entries'] ? 'intset' : 'hashtable';
      longest = Math.max(longest, members.longest);
    }
    return size < limits['set-max-listpack-entries'] && longest <= limits['set-max-listpack-value']
      ? 'listpack'
      : 'hashtable';
  }

  private copyAs(encoding: SetEncoding['name']): SetEncoding {
    if (encoding === 'listpack') {
      const packed = new PackedEncoding(this.context.buffers);
      this.forEach((member) => packed.list.append(member));
      return packed;
    }
    const copy =
      encoding === 'intset' ? new IntegerEncoding(this.context.buffers) : new TableEncoding(this.context.random);
    this.forEach((member) => copy.add(member));
    return copy;
  }
}
