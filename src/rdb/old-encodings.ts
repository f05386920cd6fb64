import type { Int64 } from '../base/int64.ts';
import type { Slice } from '../bytes/slice.ts';
import { END_MARK, PackedItems } from './packed-items.ts';

/** A length byte of this value says that the length follows in four bytes. */
const LONG = 254;
const ZIPLIST_INTEGER_BYTES: Readonly<Record<number, number>> = { 192: 2, 208: 4, 224: 8, 240: 3, 254: 1 };
/** The tags from this one on stand for the numbers 0 to 12. */
const ZIPLIST_ZERO = 0xf1;

/** What small collections were before Redis 7. Each item is the size of the one before it, a tag, and its content. */
export class ZiplistItems extends PackedItems {
  private previousSize = 0;

  constructor(blob: Slice) {
    super(blob, 'a ziplist');
    this.check(this.uint32() === blob.length);
    const lastItemAt = this.uint32();
    this.check(lastItemAt < blob.length);
    this.readCount();
    this.expectEndMark();
  }

  protected readItem(): Slice | Int64 {
    const start = this.at;
    const first = this.byte();
    this.check(first !== END_MARK && (first === LONG ? this.uint32() : first) === this.previousSize);
    const item = this.readContent(this.byte());
    this.previousSize = this.at - start;
    return item;
  }

  private readContent(tag: number): Slice | Int64 {
    if (tag < 0x40) return this.bytes(tag);
    if (tag < 0x80) return this.bytes(((tag & 0x3f) << 8) | this.byte());
    if (tag < 0xc0) return this.bytes(this.blob.view.getUint32(this.take(4)));
    if (tag in ZIPLIST_INTEGER_BYTES) return this.signed(ZIPLIST_INTEGER_BYTES[tag]);
    this.check(tag >= ZIPLIST_ZERO && tag !== END_MARK);
    return tag - ZIPLIST_ZERO;
  }
}

/** What small hashes were before Redis 2.6. Fields and values follow their lengths, and a value may have spare bytes. */
export class ZipmapItems extends PackedItems {
  private atValue = false;

  constructor(blob: Slice) {
    super(blob, 'a zipmap');
    const pairs = this.byte();
    if (pairs < LONG) this.promised = pairs * 2;
    this.expectEndMark();
  }

  protected readItem(): Slice {
    const first = this.byte();
    this.check(first !== END_MARK);
    const length = first === LONG ? this.uint32() : first;
    const spare = this.atValue ? this.byte() : 0;
    const item = this.bytes(length);
    this.take(spare);
    this.atValue = !this.atValue;
    return item;
  }
}
