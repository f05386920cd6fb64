import type { Int64 } from '../base/int64.ts';
import { Slice } from '../bytes/slice.ts';
import { ensure, FormatError } from './format.ts';
import { readInt64 } from './input.ts';
import type { StringHolder } from './string-holder.ts';

export const END_MARK = 0xff;
/** A count of this value says that there are too many items to count in 16 bits. */
export const UNCOUNTED = 0xffff;

/** Reads the items of one of Redis's compact encodings in order, and trusts none of its lengths. */
export abstract class PackedItems {
  protected at: number;
  /** Where the items stop. */
  protected end: number;
  /** How many more items there should be, if the encoding's header gave a count. */
  protected promised: number | undefined = undefined;
  private readonly text = new Slice();

  constructor(
    protected readonly blob: Slice,
    private readonly kind: string,
  ) {
    this.at = blob.start;
    this.end = blob.end;
  }

  get done(): boolean {
    if (this.at < this.end) return false;
    this.check(!this.promised);
    return true;
  }

  string(holder: StringHolder): Slice {
    const item = this.next();
    return item instanceof Slice ? holder.borrow(item, item.start, item.end) : holder.spell(item);
  }

  integer(): Int64 {
    const item = this.next();
    const value = item instanceof Slice ? item.toInteger() : item;
    ensure(value !== undefined, 'a string stands where a number belongs');
    return value;
  }

  /** A slice is borrowed until the next call. */
  next(): Slice | Int64 {
    if (this.promised !== undefined) this.promised--;
    return this.readItem();
  }

  protected abstract readItem(): Slice | Int64;

  protected check(condition: boolean): void {
    if (!condition) throw new FormatError(`${this.kind} is damaged`);
  }

  /** Steps over that many bytes, and returns where they start. */
  protected take(length: number): number {
    this.check(length <= this.end - this.at);
    this.at += length;
    return this.at - length;
  }

  protected byte(): number {
    return this.blob.bytes[this.take(1)];
  }

  protected uint32(): number {
    return this.blob.view.getUint32(this.take(4), true);
  }

  /** Reads a signed little-endian integer. */
  protected signed(bytes: number): Int64 {
    const at = this.take(bytes);
    return bytes === 8 ? readInt64(this.blob.view, at) : this.blob.bytes.readIntLE(at, bytes);
  }

  protected bytes(length: number): Slice {
    const start = this.take(length);
    return this.text.point(this.blob.bytes, this.blob.view, start, start + length);
  }

  protected readCount(): void {
    const count = this.blob.view.getUint16(this.take(2), true);
    this.promised = count === UNCOUNTED ? undefined : count;
  }

  protected expectEndMark(): void {
    this.check(this.end > this.at && this.blob.bytes[--this.end] === END_MARK);
  }
}

/** An intset holds the width of its integers, their count, and then the integers. */
export class IntsetItems extends PackedItems {
  private readonly width: number;

  constructor(blob: Slice) {
    super(blob, 'an intset');
    this.width = this.uint32();
    this.promised = this.uint32();
    this.check(this.width === 2 || this.width === 4 || this.width === 8);
  }

  protected readItem(): Int64 {
    return this.signed(this.width);
  }
}
