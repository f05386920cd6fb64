import type { Int64 } from '../base/int64.ts';
import { Slice } from '../bytes/slice.ts';
import { writeInt64 } from './output.ts';
import { END_MARK, PackedItems, UNCOUNTED } from './packed-items.ts';

// A listpack is its size, its count, its items and an end mark. An item is a tag, its content, and then the size of
// those two, for walking backwards. Tags below STRING_6 are the numbers 0 to 127.
const HEADER_BYTES = 6;
const STRING_6 = 0x80;
const INT_13 = 0xc0;
const STRING_12 = 0xe0;
const STRING_32 = 0xf0;
/** This tag and those after it mark integers, whose widths in bytes are listed here. */
const INT_16 = 0xf1;
const INTEGER_BYTES = [2, 3, 4, 8];
/** The most that an item takes beside a string's bytes. */
export const MAX_ITEM_OVERHEAD = 10;
const KEPT_BYTES = 16 * 1024;

/**
 * The size at an item's end takes seven bits a byte. The thresholds are Redis's, and all but the first are one lower
 * than they need be.
 */
function backLengthBytes(size: number): number {
  if (size <= 127) return 1;
  if (size < 2 ** 14 - 1) return 2;
  if (size < 2 ** 21 - 1) return 3;
  return size < 2 ** 28 - 1 ? 4 : 5;
}

export class ListpackItems extends PackedItems {
  constructor(blob: Slice) {
    super(blob, 'a listpack');
    this.check(this.uint32() === blob.length);
    this.readCount();
    this.expectEndMark();
  }

  protected readItem(): Slice | Int64 {
    const start = this.at;
    const item = this.readContent(this.byte());
    const size = this.at - start;
    let stated = 0;
    for (let left = backLengthBytes(size); left > 0; left--) stated = stated * 128 + (this.byte() & 127);
    this.check(stated === size);
    return item;
  }

  private readContent(tag: number): Slice | Int64 {
    if (tag < STRING_6) return tag;
    if (tag < INT_13) return this.bytes(tag - STRING_6);
    if (tag < STRING_12) return ((((tag - INT_13) << 8) | this.byte()) << 19) >> 19;
    if (tag < STRING_32) return this.bytes(((tag - STRING_12) << 8) | this.byte());
    if (tag === STRING_32) return this.bytes(this.uint32());
    this.check(tag - INT_16 < INTEGER_BYTES.length);
    return this.signed(INTEGER_BYTES[tag - INT_16]);
  }
}

/** Builds one listpack after another. */
export class ListpackBuilder {
  private readonly kept = Slice.allocate(KEPT_BYTES);
  private memory = this.kept;
  private at = HEADER_BYTES;
  private count = 0;

  /** A string that spells an integer is stored as one, as Redis's lookups expect. */
  string(text: Slice): void {
    const value = text.toInteger();
    if (value !== undefined) return this.integer(value);
    const { length } = text;
    const { bytes, view } = this.roomFor(length);
    const { at } = this;
    const tagBytes = length < 2 ** 6 ? 1 : length < 2 ** 12 ? 2 : 5;
    if (tagBytes === 1) bytes[at] = STRING_6 | length;
    else if (tagBytes === 2) view.setUint16(at, (STRING_12 << 8) | length);
    else {
      bytes[at] = STRING_32;
      view.setUint32(at + 1, length, true);
    }
    text.copyTo(bytes, view, at + tagBytes);
    this.endItem(tagBytes + length);
  }

  integer(value: Int64): void {
    const { bytes, view } = this.roomFor(0);
    if (value >= 0 && value < STRING_6) {
      bytes[this.at] = Number(value);
      return this.endItem(1);
    }
    if (value >= -(2 ** 12) && value < 2 ** 12) {
      view.setUint16(this.at, (INT_13 << 8) | (Number(value) & 0x1fff));
      return this.endItem(2);
    }
    const form = INTEGER_BYTES.findIndex((width) => fitsIn(width, value));
    bytes[this.at] = INT_16 + form;
    // The bytes are little-endian, so a narrower integer is the start of the widest.
    writeInt64(view, this.at + 1, value);
    this.endItem(1 + INTEGER_BYTES[form]);
  }

  /** The listpack, borrowed until the next one is begun. */
  finish(): Slice {
    const { memory, at } = this;
    memory.bytes[at] = END_MARK;
    memory.view.setUint32(0, at + 1, true);
    memory.view.setUint16(4, Math.min(this.count, UNCOUNTED), true);
    this.reset();
    return memory.range(0, at + 1);
  }

  reset(): void {
    this.memory = this.kept;
    this.at = HEADER_BYTES;
    this.count = 0;
  }

  private endItem(size: number): void {
    const { bytes } = this.memory;
    const last = backLengthBytes(size) - 1;
    this.at += size;
    for (let i = 0; i <= last; i++) bytes[this.at++] = ((size >>> (7 * (last - i))) & 127) | (i > 0 ? 128 : 0);
    this.count++;
  }

  private roomFor(length: number): Slice {
    const needed = this.at + length + MAX_ITEM_OVERHEAD + 1;
    if (needed > this.memory.length) {
      const roomier = Slice.allocate(needed + this.at);
      roomier.write(this.memory.range(0, this.at));
      this.memory = roomier;
    }
    return this.memory;
  }
}

/** Whether a signed integer of that many bytes holds the value. */
export const fitsIn = (bytes: number, value: Int64): boolean =>
  value >= -(2 ** (bytes * 8 - 1)) && value < 2 ** (bytes * 8 - 1);
