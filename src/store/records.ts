import { assertLayout } from '../base/assert.ts';
import { Slice } from '../bytes/slice.ts';
import { ARENA_BYTES, Arena, FREE_BLOCK_HEADER_BYTES, offsetOf, pageOf } from './arena.ts';
import { blockSizeOf, CACHE_LINE_BYTES, PAGE_BYTES } from './size-classes.ts';

declare const entryBrand: unique symbol;
/** A handle on a key and its value. It is good until that key is next written or removed, or the command ends. */
export type Entry = number & { readonly [entryBrand]: true };

// A record is a header of four 32-bit words, then the key, then the value.
const IDENTITY = 0;
const USED_AT = 4;
const KEY_LENGTH = 8;
const META = 12;
const HEADER_BYTES = 16;

// The identity word: 30 bits of id, which is never 0, and two flags.
const ID_MASK = 2 ** 30 - 1;
export const HAS_DEADLINE = 1 << 30;
/** The value is an object: a collection that is not packed, or a string too large to be inline. */
export const HAS_OBJECT = 1 << 31;

// The meta word: 14 bits of value length, 12 of table number, and 6 of tag.
export const MAX_INLINE_BYTES = 2 ** 14 - 1;
export const MAX_TABLES = 2 ** 12;
export const TAG_COUNT = 2 ** 6;
const TABLE_SHIFT = 14;
const TAG_SHIFT = 26;

export const STRING_TAG = 0;
/** A string that was edited in place, which Redis reports as the `raw` encoding. */
export const EDITED_STRING_TAG = 1;
/** `TypeTags` hands out the tags from here on. */
export const FIRST_COLLECTION_TAG = 2;

assertLayout(MAX_INLINE_BYTES + 1 === 2 ** TABLE_SHIFT, 'the value length ends where the table number begins');
assertLayout(MAX_TABLES === 2 ** (TAG_SHIFT - TABLE_SHIFT), 'the table number ends where the tag begins');
assertLayout(TAG_COUNT === 2 ** (32 - TAG_SHIFT), 'the tag fills the meta word');
assertLayout(HEADER_BYTES >= FREE_BLOCK_HEADER_BYTES, 'freeing a record overwrites only its header');
// Each table can have one record with an empty key and value. All others take at least one more byte.
assertLayout(ARENA_BYTES / blockSizeOf(HEADER_BYTES + 1) + MAX_TABLES <= ID_MASK, 'every record can have an id');

/** The room that a record takes whose key and value have that many bytes together. */
export const recordBytes = (payloadBytes: number): number => blockSizeOf(HEADER_BYTES + payloadBytes);

/** The layout of entries in the arena. */
export class Records {
  readonly arena = new Arena();
  private readonly views = this.arena.views;
  private readonly buffers = this.arena.buffers;
  private readonly scratch = new Slice();

  /** The caller writes the value's bytes, and calls `identify`. */
  create(table: number, key: Slice, tag: number, valueLength: number): Entry {
    const entry = this.arena.allocate(HEADER_BYTES + key.length + valueLength) as Entry;
    this.setWord(entry, KEY_LENGTH, key.length);
    this.setWord(entry, META, valueLength | (table << TABLE_SHIFT) | (tag << TAG_SHIFT));
    key.copyTo(this.buffers[pageOf(entry)], this.views[pageOf(entry)], offsetOf(entry) + HEADER_BYTES);
    return entry;
  }

  /** Changes the value's length and keeps its start. When another entry is returned, the caller frees the old one. */
  resize(entry: Entry, valueLength: number): Entry {
    const fixed = HEADER_BYTES + this.keyLength(entry);
    let resized = entry;
    if (blockSizeOf(fixed + valueLength) !== this.blockSize(entry)) {
      resized = this.arena.allocate(fixed + valueLength) as Entry;
      const kept = this.range(entry, 0, fixed + Math.min(valueLength, this.valueLength(entry)), this.scratch);
      kept.copyTo(this.buffers[pageOf(resized)], this.views[pageOf(resized)], offsetOf(resized));
    }
    this.setWord(resized, META, (this.word(entry, META) & ~MAX_INLINE_BYTES) | valueLength);
    return resized;
  }

  /** Reads the two cache lines that a small record spans. See Prefetcher. */
  prefetch(entry: Entry): number {
    const view = this.views[pageOf(entry)];
    const offset = offsetOf(entry);
    return view.getUint8(offset) ^ view.getUint8(Math.min(offset + CACHE_LINE_BYTES, PAGE_BYTES) - 1);
  }

  hasKey(entry: Entry, key: Slice): boolean {
    return (
      this.keyLength(entry) === key.length && key.standsAt(this.views[pageOf(entry)], offsetOf(entry) + HEADER_BYTES)
    );
  }

  key(entry: Entry, into: Slice): Slice {
    return this.range(entry, HEADER_BYTES, this.keyLength(entry), into);
  }

  value(entry: Entry, into: Slice): Slice {
    return this.range(entry, HEADER_BYTES + this.keyLength(entry), this.valueLength(entry), into);
  }

  keyLength(entry: Entry): number {
    return this.word(entry, KEY_LENGTH);
  }

  valueLength(entry: Entry): number {
    return this.word(entry, META) & MAX_INLINE_BYTES;
  }

  blockSize(entry: Entry): number {
    return recordBytes(this.keyLength(entry) + this.valueLength(entry));
  }

  id(entry: Entry): number {
    return this.word(entry, IDENTITY) & ID_MASK;
  }

  /** Gives a new record its id, and no flags. */
  identify(entry: Entry, id: number): void {
    this.setWord(entry, IDENTITY, id);
  }

  /** In Unix seconds, modulo 2^32. */
  usedAt(entry: Entry): number {
    return this.word(entry, USED_AT);
  }

  setUsedAt(entry: Entry, seconds: number): void {
    this.setWord(entry, USED_AT, seconds);
  }

  table(entry: Entry): number {
    return (this.word(entry, META) >>> TABLE_SHIFT) & (MAX_TABLES - 1);
  }

  /** What type the value has. */
  tag(entry: Entry): number {
    return this.word(entry, META) >>> TAG_SHIFT;
  }

  setTag(entry: Entry, tag: number): void {
    this.setWord(entry, META, (this.word(entry, META) & ((1 << TAG_SHIFT) - 1)) | (tag << TAG_SHIFT));
  }

  has(entry: Entry, flag: number): boolean {
    return (this.word(entry, IDENTITY) & flag) !== 0;
  }

  setFlag(entry: Entry, flag: number, on: boolean): void {
    const identity = this.word(entry, IDENTITY);
    this.setWord(entry, IDENTITY, on ? identity | flag : identity & ~flag);
  }

  private range(entry: Entry, from: number, length: number, into: Slice): Slice {
    const start = offsetOf(entry) + from;
    return into.point(this.buffers[pageOf(entry)], this.views[pageOf(entry)], start, start + length);
  }

  private word(entry: Entry, field: number): number {
    return this.views[pageOf(entry)].getInt32(offsetOf(entry) + field, true);
  }

  private setWord(entry: Entry, field: number, value: number): void {
    this.views[pageOf(entry)].setInt32(offsetOf(entry) + field, value, true);
  }
}
