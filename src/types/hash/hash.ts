import { assertLayout } from '../../base/assert.ts';
import { Slice } from '../../bytes/slice.ts';
import { RdbVersion } from '../../rdb/versions.ts';
import { Collection, type CollectionContext } from '../../store/collection.ts';
import { MAX_INLINE_BYTES } from '../../store/records.ts';
import type { MemberTable } from '../shared/member-table.ts';
import { COLLECTION_OBJECTS } from '../shared/object-sizes.ts';
import { tagged } from '../shared/tagged.ts';
import { type HashFields, NO_FIELD, PackedFields, TableFields } from './fields.ts';
import type { HASH_EVENTS, HASH_PARAMETERS } from './names.ts';

const ENCODINGS = ['listpack', 'listpackex', 'hashtable'] as const;
export type HashEncoding = (typeof ENCODINGS)[number];

/** Added to a packed hash's tag when deadlines stand before its list. */
const HAS_DEADLINES = 0x80;
/**
 * A `hashtable` of so few fields is still stored as a list. It got that encoding only for its long values, and a table
 * would take more memory than they do.
 */
const MAX_LISTED_TABLE_SIZE = 32;
/** Whatever the configuration allows, a list must fit in one buffer. */
const MAX_LIST_BYTES = 2 ** 30;

assertLayout(
  ENCODINGS.length <= HAS_DEADLINES && HAS_DEADLINES <= 0x80,
  "a packed hash's encoding and flag share one byte",
);
assertLayout(MAX_LIST_BYTES < 2 ** 31, 'the length of a field or a value fits in a signed 32-bit word');

type HashEvent = (typeof HASH_EVENTS)[number];

/**
 * Fields with values and optional deadlines. It changes its encoding when Redis would, because clients see the order of
 * a compact one. A handle is a number that names a field until the next change.
 *
 * The store removes expired fields before a handler sees the hash, except on a replica. There, readers pass `now`, and
 * fields whose deadline is before it seem absent.
 */
export class HashValue extends Collection<HashEvent> {
  static readonly typeName = 'hash';
  private fields: HashFields;
  private encodingName: HashEncoding = 'listpack';

  constructor(private readonly context: CollectionContext<(typeof HASH_PARAMETERS)[number]>) {
    super();
    this.fields = new PackedFields(context.buffers);
  }

  get size(): number {
    return this.fields.size;
  }

  get bytes(): number {
    return this.fields.bytes;
  }

  get overhead(): number {
    return COLLECTION_OBJECTS + this.fields.overhead;
  }

  get encoding(): HashEncoding {
    return this.encodingName;
  }

  override get memberTable(): MemberTable | undefined {
    return this.fields instanceof TableFields ? this.fields.table : undefined;
  }

  override get rdbVersionNeeded(): number | undefined {
    return this.nextMemberDeadline === undefined ? undefined : RdbVersion.fieldDeadlines;
  }

  override get nextMemberDeadline(): number | undefined {
    const handle = this.fields.firstToExpire();
    return handle === NO_FIELD ? undefined : this.fields.deadline(handle);
  }

  /** The field's handle. */
  find(field: Slice, now = 0): number | undefined {
    const handle = this.fields.find(field);
    return handle === NO_FIELD || this.hasExpired(handle, now) ? undefined : handle;
  }

  /** Borrowed until the next change, as are the results of `fieldAt` and `valueAt`. */
  get(field: Slice, now = 0): Slice | undefined {
    const handle = this.find(field, now);
    return handle === undefined ? undefined : this.valueAt(handle);
  }

  fieldAt(handle: number, into = new Slice()): Slice {
    return this.fields.field(handle, into);
  }

  valueAt(handle: number, into = new Slice()): Slice {
    return this.fields.value(handle, into);
  }

  deadlineAt(handle: number): number | undefined {
    return this.fields.deadline(handle);
  }

  /** Chooses the encoding ahead of setting `count` fields. */
  expect(count: number): void {
    if (count > this.context.limits['hash-max-listpack-entries']) this.encodingName = 'hashtable';
  }

  /** Redis changes a compact hash's encoding as soon as a command may set deadlines, even if it sets none. */
  expectDeadlines(): void {
    if (this.encodingName === 'listpack') this.encodingName = 'listpackex';
  }

  /** Returns whether the field is new. Neither slice may be borrowed from this hash. */
  set(field: Slice, value: Slice, keepDeadline = false): boolean {
    if (this.fields instanceof PackedFields) this.makeRoom(this.fields, field, value);
    const { fields, size } = this;
    const handle = fields.put(field, value);
    if (fields.size === size) {
      if (!keepDeadline) fields.setDeadline(handle, undefined);
      return false;
    }
    this.expect(size + 1);
    return true;
  }

  setDeadlineAt(handle: number, deadline: number | undefined): void {
    this.expectDeadlines();
    this.fields.setDeadline(handle, deadline);
  }

  /** Returns whether the field was there. */
  delete(field: Slice): boolean {
    const handle = this.fields.find(field);
    if (handle !== NO_FIELD) this.fields.remove(handle);
    return handle !== NO_FIELD;
  }

  deleteAt(handle: number): void {
    this.fields.remove(handle);
  }

  /** The slices are borrowed for their visit, during which the hash must not change. Ask `deadlineAt` with the handle. */
  forEach(visit: (field: Slice, value: Slice, handle: number) => void, now = 0): void {
    const { fields } = this;
    const field = new Slice();
    const value = new Slice();
    for (let handle = fields.after(NO_FIELD); handle !== NO_FIELD; handle = fields.after(handle)) {
      if (!this.hasExpired(handle, now)) visit(fields.field(handle, field), fields.value(handle, value), handle);
    }
  }

  handles(now = 0): number[] {
    const { fields } = this;
    const handles: number[] = [];
    for (let handle = fields.after(NO_FIELD); handle !== NO_FIELD; handle = fields.after(handle)) {
      if (!this.hasExpired(handle, now)) handles.push(handle);
    }
    return handles;
  }

  /** Whether any field's deadline is before `now`. */
  holdsExpired(now: number): boolean {
    return (this.nextMemberDeadline ?? now) < now;
  }

  /** The handle of a uniformly chosen field. The hash must not be empty. */
  pick(): number {
    return this.fields.pick(this.context.random);
  }

  /** About `count` handles, and the next cursor or 0. A compact hash gives all at once. */
  scan(cursor: number, count: number, now = 0): { cursor: number; handles: number[] } {
    if (!(this.fields instanceof TableFields)) return { cursor: 0, handles: this.handles(now) };
    const step = this.fields.table.scan(cursor, count);
    return { cursor: step.cursor, handles: step.ids.filter((handle) => !this.hasExpired(handle, now)) };
  }

  override expireMembers(now: number, limit: number): Slice[] {
    const expired: Slice[] = [];
    while (expired.length < limit && this.holdsExpired(now)) {
      const handle = this.fields.firstToExpire();
      expired.push(this.fieldAt(handle).copy());
      this.fields.remove(handle);
    }
    return expired;
  }

  clone(): HashValue {
    const copy = new HashValue(this.context);
    copy.encodingName = this.encodingName;
    copy.fields = this.fields instanceof PackedFields ? this.fields.clone(this.context.buffers) : this.toTable();
    return copy;
  }

  /** The packed form is a tag with the encoding's number, the deadlines if there are any, and then the list. */
  pack(): Slice | undefined {
    const { fields } = this;
    if (!(fields instanceof PackedFields)) return undefined;
    const { buffers } = this.context;
    const tag = ENCODINGS.indexOf(this.encodingName);
    if (fields.firstToExpire() === NO_FIELD) return tagged(buffers, tag, fields.list.content());
    const packed = tagged(buffers, tag | HAS_DEADLINES, fields.list.content(), fields.deadlineBytes);
    if (packed) fields.writeDeadlines(packed.range(1));
    return packed;
  }

  unpack(packed: Slice): void {
    const fields = this.fields as PackedFields;
    const tag = packed.at(0);
    this.encodingName = ENCODINGS[tag & ~HAS_DEADLINES];
    if (tag & HAS_DEADLINES) fields.readDeadlines(packed.range(1));
    fields.list.load(packed.range(tag & HAS_DEADLINES ? 1 + fields.deadlineBytes : 1));
  }

  release(): void {
    if (this.fields instanceof PackedFields) this.fields.list.release();
  }

  private hasExpired(handle: number, now: number): boolean {
    return now !== 0 && (this.fields.deadline(handle) ?? now) < now;
  }

  private makeRoom({ list, size }: PackedFields, field: Slice, value: Slice): void {
    const bytes = list.end + field.length + value.length;
    const longest = Math.max(field.length, value.length);
    if (longest > this.context.limits['hash-max-listpack-value'] || bytes > MAX_LIST_BYTES)
      this.encodingName = 'hashtable';
    if (this.encodingName !== 'hashtable') return;
    if (size >= MAX_LISTED_TABLE_SIZE || bytes > MAX_INLINE_BYTES) this.fields = this.toTable();
  }

  private toTable(): TableFields {
    const table = new TableFields(this.context.random);
    this.forEach((field, value, handle) => {
      table.setDeadline(table.put(field, value), this.deadlineAt(handle));
    });
    return table;
  }
}
