import { Slice } from '../bytes/slice.ts';
import { Arena, offsetOf, pageOf } from './arena.ts';
import { blockSizeOf, PAGE_BYTES } from './size-classes.ts';

declare const entryBrand: unique symbol;
/** A handle on a key and its value. It is good until that key is next written or removed, or the command ends. */
export type Entry = number & { readonly [entryBrand]: true };

export const VALUE_TYPES = ['string', 'list', 'set', 'zset', 'hash', 'stream'] as const;
export type ValueType = (typeof VALUE_TYPES)[number];

// A record is a header of four 32-bit words, then the key, then the value.
const ID = 0;
const USED_AT = 4;
const KEY_LENGTH = 8;
const META = 12;
const HEADER_BYTES = 16;
const CACHE_LINE_BYTES = 64;

// The meta word: 14 bits of value length, 12 of table number, 3 of type, then the flags.
export const MAX_INLINE_BYTES = 2 ** 14 - 1;
export const MAX_TABLES = 2 ** 12;
const TABLE_SHIFT = 14;
const TYPE_SHIFT = 26;
const TYPE_MASK = 7 << TYPE_SHIFT;
export const HAS_DEADLINE = 1 << 29;
/** The value is an object: a collection that is not packed, or a string too large to be inline. */
export const HAS_OBJECT = 1 << 30;
/** A string that was edited in place, which Redis reports as the `raw` encoding. */
export const EDITED = 1 << 31;

/** The room that a record takes whose key and value have that many bytes together. */
export const recordBytes = (payloadBytes: number): number => blockSizeOf(HEADER_BYTES + payloadBytes);

/** The layout of entries in the arena. */
export class Records {
  readonly arena = new Arena();
  private readonly views = this.arena.views;
  private readonly buffers = this.arena.buffers;
  private readonly scratch = new Slice();

  /** The value's bytes and the id are left to the caller. */
  create(table: number, key: Slice, type: number, valueLength: number): Entry {
    const entry = this.arena.allocate(HEADER_BYTES + key.length + valueLength) as Entry;
    this.setWord(entry, KEY_LENGTH, key.length);
    this.setWord(entry, META, valueLength | (table << TABLE_SHIFT) | (type << TYPE_SHIFT));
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
    return this.word(entry, ID);
  }

  setId(entry: Entry, id: number): void {
    this.setWord(entry, ID, id);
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

  /** An index in VALUE_TYPES. */
  type(entry: Entry): number {
    return (this.word(entry, META) & TYPE_MASK) >>> TYPE_SHIFT;
  }

  /** Also clears EDITED. */
  setType(entry: Entry, type: number): void {
    this.setWord(entry, META, (this.word(entry, META) & ~(TYPE_MASK | EDITED)) | (type << TYPE_SHIFT));
  }

  has(entry: Entry, flag: number): boolean {
    return (this.word(entry, META) & flag) !== 0;
  }

  setFlag(entry: Entry, flag: number, on: boolean): void {
    const meta = this.word(entry, META);
    this.setWord(entry, META, on ? meta | flag : meta & ~flag);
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
