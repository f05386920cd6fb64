import { assertLayout } from '../base/assert.ts';
import { Slice } from '../bytes/slice.ts';
import { Arena, ArenaFullError, FREE_BLOCK_HEADER_BYTES, offsetOf, pageOf } from './arena.ts';
import { IntColumn } from './columns.ts';
import { blockSizeOf, CACHE_LINE_BYTES } from './size-classes.ts';

declare const entryBrand: unique symbol;
/** A handle on a key and its value. It is good until that key is next written or removed, or the command ends. */
export type Entry = number & { readonly [entryBrand]: true };

// A record is a header, then the key, then the value. Most keys and values are small, and for them every byte of header
// shows in the memory of a large data set. So the header has two forms, and nothing outside this file knows which one a
// record has. Both begin with the identity word. The short form adds one word, and the long form three.
const IDENTITY = 0;
const SHORT_FIELDS = 4;
const SHORT_HEADER_BYTES = 8;
const USED_AT = 4;
const KEY_LENGTH = 8;
const META = 12;
const LONG_HEADER_BYTES = 16;

// The identity word: the low 23 bits of the id, 6 bits of tag, and three flags.
const LOW_ID_BITS = 23;
const LOW_ID_MASK = 2 ** LOW_ID_BITS - 1;
export const TAG_COUNT = 2 ** 6;
const TAG_MASK = (TAG_COUNT - 1) << LOW_ID_BITS;
const IS_LONG = 1 << 29;
export const HAS_DEADLINE = 1 << 30;
/** The value is an object: a collection that is not packed, or a string too large to be inline. */
export const HAS_OBJECT = 1 << 31;

// The short form's fields: 6 bits of key length, 8 of value length, and 18 of stamp. Its table is the first.
const MAX_SHORT_KEY = 2 ** 6 - 1;
const MAX_SHORT_VALUE = 2 ** 8 - 1;
const VALUE_SHIFT = 6;
const STAMP_SHIFT = 14;
/** A stamp counts the seconds from `Records.epoch` to the last use. This one says that the time is in `usedOutside`. */
const NO_STAMP = 2 ** 18 - 1;

// The long form's meta word: 14 bits of value length, 12 of table number, and the high 6 bits of the id.
export const MAX_INLINE_BYTES = 2 ** 14 - 1;
export const MAX_TABLES = 2 ** 12;
const TABLE_SHIFT = 14;
const HIGH_ID_SHIFT = 26;
const MAX_ID = 2 ** (LOW_ID_BITS + 32 - HIGH_ID_SHIFT) - 1;

export const STRING_TAG = 0;
/** A string that was edited in place, which Redis reports as the `raw` encoding. */
export const EDITED_STRING_TAG = 1;
/** `TypeTags` hands out the tags from here on. */
export const FIRST_COLLECTION_TAG = 2;

assertLayout(TAG_COUNT << LOW_ID_BITS === IS_LONG, 'the tag ends where the flags begin');
assertLayout(MAX_SHORT_KEY + 1 === 2 ** VALUE_SHIFT, 'the short key length ends where the value length begins');
assertLayout((MAX_SHORT_VALUE + 1) << VALUE_SHIFT === 2 ** STAMP_SHIFT, 'the short lengths end where the stamp begins');
assertLayout(NO_STAMP + 1 === 2 ** (32 - STAMP_SHIFT), 'the stamp fills the short fields');
assertLayout(MAX_INLINE_BYTES + 1 === 2 ** TABLE_SHIFT, 'the value length ends where the table number begins');
assertLayout(MAX_TABLES === 2 ** (HIGH_ID_SHIFT - TABLE_SHIFT), 'the table number ends where the high id begins');
assertLayout(SHORT_HEADER_BYTES >= FREE_BLOCK_HEADER_BYTES, 'freeing a record overwrites only its header');

/** A short header has room for the first 8 million ids, and only for the first table. */
function headerBytesFor(id: number, table: number, keyLength: number, valueLength: number): number {
  const short = id <= LOW_ID_MASK && table === 0 && keyLength <= MAX_SHORT_KEY && valueLength <= MAX_SHORT_VALUE;
  return short ? SHORT_HEADER_BYTES : LONG_HEADER_BYTES;
}

const isShort = (view: DataView, at: number): boolean => (view.getInt32(at + IDENTITY, true) & IS_LONG) === 0;

/** The layout of entries in the arena. */
export class Records {
  readonly arena = new Arena();
  private readonly views = this.arena.views;
  private readonly buffers = this.arena.buffers;
  private readonly scratch = new Slice();
  /** The second in which the first record was used. Stamps reach three days from there. */
  private epoch = 0;
  private hasEpoch = false;
  /** By id, the second of the last use of each short record whose stamp cannot hold it. */
  private readonly usedOutside = new IntColumn();

  /** The id must be positive. The caller writes the value's bytes, and calls `setUsedAt`. */
  create(id: number, table: number, key: Slice, tag: number, valueLength: number): Entry {
    if (id > MAX_ID) throw new ArenaFullError();
    const headerBytes = headerBytesFor(id, table, key.length, valueLength);
    const entry = this.arena.allocate(headerBytes + key.length + valueLength) as Entry;
    const view = this.views[pageOf(entry)];
    const at = offsetOf(entry);
    const identity = (id & LOW_ID_MASK) | (tag << LOW_ID_BITS);
    if (headerBytes === SHORT_HEADER_BYTES) {
      view.setInt32(at + IDENTITY, identity, true);
      view.setInt32(at + SHORT_FIELDS, key.length | (valueLength << VALUE_SHIFT), true);
    } else {
      view.setInt32(at + IDENTITY, identity | IS_LONG, true);
      view.setInt32(at + KEY_LENGTH, key.length, true);
      view.setInt32(at + META, valueLength | (table << TABLE_SHIFT) | ((id >>> LOW_ID_BITS) << HIGH_ID_SHIFT), true);
    }
    key.copyTo(this.buffers[pageOf(entry)], view, at + headerBytes);
    return entry;
  }

  /** Throws now if `create` would for lack of memory, whichever id the record gets. */
  reserve(payloadBytes: number): void {
    this.arena.reserve(SHORT_HEADER_BYTES + payloadBytes);
    this.arena.reserve(LONG_HEADER_BYTES + payloadBytes);
  }

  /** Changes the value's length and keeps its start. When another entry is returned, the caller frees the old one. */
  resize(entry: Entry, valueLength: number): Entry {
    const keyLength = this.keyLength(entry);
    const headerBytes = headerBytesFor(this.id(entry), this.table(entry), keyLength, valueLength);
    const stays =
      headerBytes === this.headerBytes(entry) &&
      blockSizeOf(headerBytes + keyLength + valueLength) === this.blockSize(entry);
    if (!stays) return this.copy(entry, valueLength);
    if (headerBytes === LONG_HEADER_BYTES) this.setBits(entry, META, MAX_INLINE_BYTES, valueLength);
    else this.setBits(entry, SHORT_FIELDS, MAX_SHORT_VALUE << VALUE_SHIFT, valueLength << VALUE_SHIFT);
    return entry;
  }

  /** Reads the one or two cache lines that a small record spans. See Prefetcher. */
  prefetch(entry: Entry): number {
    const view = this.views[pageOf(entry)];
    const offset = offsetOf(entry);
    const reach = Math.min(this.arena.blockSizes[pageOf(entry)], CACHE_LINE_BYTES);
    return view.getUint8(offset) ^ view.getUint8(offset + reach - 1);
  }

  hasKey(entry: Entry, key: Slice): boolean {
    const view = this.views[pageOf(entry)];
    const at = offsetOf(entry);
    const short = isShort(view, at);
    const length = short
      ? view.getInt32(at + SHORT_FIELDS, true) & MAX_SHORT_KEY
      : view.getInt32(at + KEY_LENGTH, true);
    return length === key.length && key.standsAt(view, at + (short ? SHORT_HEADER_BYTES : LONG_HEADER_BYTES));
  }

  key(entry: Entry, into: Slice): Slice {
    const start = offsetOf(entry) + this.headerBytes(entry);
    return into.point(this.buffers[pageOf(entry)], this.views[pageOf(entry)], start, start + this.keyLength(entry));
  }

  value(entry: Entry, into: Slice): Slice {
    const view = this.views[pageOf(entry)];
    const at = offsetOf(entry);
    let start: number;
    let length: number;
    if (isShort(view, at)) {
      const fields = view.getInt32(at + SHORT_FIELDS, true);
      start = at + SHORT_HEADER_BYTES + (fields & MAX_SHORT_KEY);
      length = (fields >>> VALUE_SHIFT) & MAX_SHORT_VALUE;
    } else {
      start = (at + LONG_HEADER_BYTES + view.getInt32(at + KEY_LENGTH, true)) | 0;
      length = view.getInt32(at + META, true) & MAX_INLINE_BYTES;
    }
    return into.point(this.buffers[pageOf(entry)], view, start, start + length);
  }

  keyLength(entry: Entry): number {
    return this.has(entry, IS_LONG) ? this.word(entry, KEY_LENGTH) : this.word(entry, SHORT_FIELDS) & MAX_SHORT_KEY;
  }

  valueLength(entry: Entry): number {
    if (this.has(entry, IS_LONG)) return this.word(entry, META) & MAX_INLINE_BYTES;
    return (this.word(entry, SHORT_FIELDS) >>> VALUE_SHIFT) & MAX_SHORT_VALUE;
  }

  /** The room that the record takes. */
  blockSize(entry: Entry): number {
    return this.arena.blockSizes[pageOf(entry)];
  }

  id(entry: Entry): number {
    const identity = this.word(entry, IDENTITY);
    const high = (identity & IS_LONG) === 0 ? 0 : this.word(entry, META) >>> HIGH_ID_SHIFT;
    return (identity & LOW_ID_MASK) | (high << LOW_ID_BITS);
  }

  /** In Unix seconds, modulo 2^32. */
  usedAt(entry: Entry): number {
    if (this.has(entry, IS_LONG)) return this.word(entry, USED_AT);
    const stamp = this.word(entry, SHORT_FIELDS) >>> STAMP_SHIFT;
    return stamp === NO_STAMP ? this.usedOutside.get(this.id(entry)) : (this.epoch + stamp) | 0;
  }

  setUsedAt(entry: Entry, seconds: number): void {
    const view = this.views[pageOf(entry)];
    const at = offsetOf(entry);
    if (!isShort(view, at)) return view.setInt32(at + USED_AT, seconds, true);
    let stamp = ((seconds | 0) - this.epoch) | 0;
    if (stamp < 0 || stamp >= NO_STAMP || !this.hasEpoch) stamp = this.unusualStamp(entry, seconds | 0);
    const lengths = view.getInt32(at + SHORT_FIELDS, true) & ((1 << STAMP_SHIFT) - 1);
    view.setInt32(at + SHORT_FIELDS, lengths | (stamp << STAMP_SHIFT), true);
  }

  table(entry: Entry): number {
    return this.has(entry, IS_LONG) ? (this.word(entry, META) >>> TABLE_SHIFT) & (MAX_TABLES - 1) : 0;
  }

  /** What type the value has. */
  tag(entry: Entry): number {
    return (this.word(entry, IDENTITY) & TAG_MASK) >>> LOW_ID_BITS;
  }

  setTag(entry: Entry, tag: number): void {
    this.setBits(entry, IDENTITY, TAG_MASK, tag << LOW_ID_BITS);
  }

  has(entry: Entry, flag: number): boolean {
    return (this.word(entry, IDENTITY) & flag) !== 0;
  }

  setFlag(entry: Entry, flag: number, on: boolean): void {
    this.setBits(entry, IDENTITY, flag, on ? flag : 0);
  }

  private unusualStamp(entry: Entry, seconds: number): number {
    if (this.hasEpoch) {
      this.usedOutside.set(this.id(entry), seconds);
      return NO_STAMP;
    }
    this.epoch = seconds;
    this.hasEpoch = true;
    return 0;
  }

  /** A new record like this one, with as much of its value as fits in `valueLength`. */
  private copy(entry: Entry, valueLength: number): Entry {
    const { scratch } = this;
    const copy = this.create(this.id(entry), this.table(entry), this.key(entry, scratch), this.tag(entry), valueLength);
    this.setBits(copy, IDENTITY, HAS_DEADLINE | HAS_OBJECT, this.word(entry, IDENTITY) & (HAS_DEADLINE | HAS_OBJECT));
    this.setUsedAt(copy, this.usedAt(entry));
    const { bytes, view, start } = this.value(copy, scratch);
    const kept = this.value(entry, scratch);
    kept.end = Math.min(kept.end, kept.start + valueLength);
    kept.copyTo(bytes, view, start);
    return copy;
  }

  private headerBytes(entry: Entry): number {
    return this.has(entry, IS_LONG) ? LONG_HEADER_BYTES : SHORT_HEADER_BYTES;
  }

  private word(entry: Entry, field: number): number {
    return this.views[pageOf(entry)].getInt32(offsetOf(entry) + field, true);
  }

  private setBits(entry: Entry, field: number, mask: number, bits: number): void {
    const view = this.views[pageOf(entry)];
    const at = offsetOf(entry) + field;
    view.setInt32(at, (view.getInt32(at, true) & ~mask) | bits, true);
  }
}
