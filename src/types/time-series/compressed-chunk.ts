import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { Chunk, type Cursor } from './chunk.ts';
import type { Packer, Unpacker } from './fields.ts';
import { reversed } from './plain-chunk.ts';
import { exact, minus, plus } from './time.ts';

// The COMPRESSED encoding is Gorilla's (Pelkonen and others, 2015), in the bit layout of Redis's files. The first sample
// stands apart. Each later one is told by how it differs from the one before, lowest bit first:
//
// - The change in the distance between timestamps: 0 for none; one to five 1s, a 0 and a signed number of the width in
//   TIME_WIDTHS; or six 1s and 64 bits.
// - The xor of the values: 0 for none; 1, 0 and the bits in the last window; or 1, 1, a new window (5 bits for the
//   leading zeros, 6 for its length less one) and the bits in it.

const TIME_WIDTHS = [5, 8, 11, 15, 32];
const TIME_LIMITS = TIME_WIDTHS.map((width) => 2 ** (width - 1));
const WINDOW_BITS = 11;
/** The leading and trailing zeros of a chunk that has no window yet. */
const NO_WINDOW = 32;

/** Four doubles stand before the bits in a chunk's memory, where their halves can be read as integers. */
const Offset = { first: 0, last: 8, beforeLast: 16, incoming: 24, data: 32 } as const;

const trailingZerosOf = (word: number): number => 31 - Math.clz32(word & -word);

export class CompressedCursor implements Cursor {
  value = 0;
  /** How many bits it has read. */
  position = 0;
  private delta: Int64 = 0;
  private leading = NO_WINDOW;
  private trailing = NO_WINDOW;
  private started = false;
  private readonly current = new DataView(new ArrayBuffer(8));

  /** A few readable bytes must follow the bits in `data`. */
  constructor(
    private readonly data: Slice,
    private left: number,
    public time: Int64,
    firstValueBits: bigint,
  ) {
    this.current.setBigUint64(0, firstValueBits, true);
  }

  next(): boolean {
    if (this.left === 0) return false;
    this.left--;
    if (this.started) {
      if (this.take(1)) this.delta = plus(this.delta, this.takeTimeChange());
      this.time = plus(this.time, this.delta);
      if (this.take(1)) this.takeValueChange();
    }
    this.started = true;
    this.value = this.current.getFloat64(0, true);
    return true;
  }

  private takeTimeChange(): Int64 {
    for (const width of TIME_WIDTHS) if (!this.take(1)) return (this.take(width) << (32 - width)) >> (32 - width);
    const low = this.take(32) >>> 0;
    return exact((BigInt(this.take(32)) << 32n) + BigInt(low));
  }

  private takeValueChange(): void {
    if (this.take(1)) {
      this.leading = this.take(5);
      this.trailing = Math.max(0, 63 - this.leading - this.take(6));
    }
    const { current, trailing } = this;
    const highFrom = Math.max(0, trailing - 32);
    if (trailing < 32) current.setInt32(0, current.getInt32(0, true) ^ (this.take(32 - trailing) << trailing), true);
    current.setInt32(4, current.getInt32(4, true) ^ (this.take(32 - this.leading - highFrom) << highFrom), true);
  }

  /** Up to 32 bits. */
  private take(width: number): number {
    if (width > 24) return this.take(16) | (this.take(width - 16) << 16);
    const { position, data } = this;
    this.position += width;
    return (data.view.getInt32(data.start + (position >>> 3), true) >>> (position & 7)) & ((1 << width) - 1);
  }
}

export class CompressedChunk extends Chunk {
  bits = 0;
  lastDelta: Int64 = 0;
  leading = NO_WINDOW;
  trailing = NO_WINDOW;
  // Where the last value starts, and the window before it. A counter changes its newest sample over and over, and with
  // these that takes no decoding.
  private lastValueAt = 0;
  private leadingBefore = NO_WINDOW;
  private trailingBefore = NO_WINDOW;

  get dataBytes(): number {
    return (this.bits + 7) >>> 3;
  }

  get usedBytes(): number {
    return this.count === 0 ? 0 : Offset.data + this.dataBytes;
  }

  /** The last byte's unused bits are undefined. */
  get data(): Slice {
    return this.memory.range(this.usedBytes - this.dataBytes, this.usedBytes);
  }

  get lastValue(): number {
    return this.memory.view.getFloat64(this.memory.start + Offset.last, true);
  }

  bitsOfValue(which: 'first' | 'last'): bigint {
    return this.count === 0 ? 0n : this.memory.view.getBigUint64(this.memory.start + Offset[which], true);
  }

  append(time: Int64, value: number, mayGrow: boolean): boolean {
    this.reserve(Offset.data + this.dataBytes);
    if (this.count === 0) this.setOnlyValue(value);
    else if (!this.putSample(minus(time, this.lastTime), value, mayGrow)) return false;
    this.noteAppended(time);
    return true;
  }

  replaceLastValue(value: number): void {
    this.reserve(this.usedBytes);
    if (this.count === 1) return this.setOnlyValue(value);
    this.rewind(this.lastValueAt, this.leadingBefore, this.trailingBefore);
    this.putValue(value, Offset.beforeLast);
    this.copyValue(Offset.incoming, Offset.last);
    this.growToFit();
  }

  cursor(): Cursor {
    return new CompressedCursor(this.data, this.count, this.firstTime, this.bitsOfValue('first'));
  }

  reverseCursor(): Cursor {
    return reversed(this.cursor(), this.count);
  }

  protected packState(packer: Packer): void {
    packer.unsigned(this.bits);
    packer.unsigned(this.lastDelta);
    packer.unsigned(this.leading);
    packer.unsigned(this.trailing);
    packer.unsigned(this.lastValueAt);
    packer.unsigned(this.leadingBefore);
    packer.unsigned(this.trailingBefore);
  }

  protected unpackState(unpacker: Unpacker): void {
    this.bits = unpacker.count();
    this.lastDelta = unpacker.unsigned();
    this.leading = unpacker.count();
    this.trailing = unpacker.count();
    this.lastValueAt = unpacker.count();
    this.leadingBefore = unpacker.count();
    this.trailingBefore = unpacker.count();
  }

  private setOnlyValue(value: number): void {
    this.memory.view.setFloat64(this.memory.start + Offset.first, value, true);
    this.copyValue(Offset.first, Offset.last);
  }

  private putSample(delta: Int64, value: number, mayGrow: boolean): boolean {
    const { bits, leading, trailing } = this;
    this.putTimeChange(minus(delta, this.lastDelta));
    const valueAt = this.bits;
    this.putValue(value, Offset.last);
    if (!mayGrow && this.dataBytes > this.size) {
      this.rewind(bits, leading, trailing);
      return false;
    }
    this.lastDelta = delta;
    this.lastValueAt = valueAt;
    this.leadingBefore = leading;
    this.trailingBefore = trailing;
    this.copyValue(Offset.last, Offset.beforeLast);
    this.copyValue(Offset.incoming, Offset.last);
    return true;
  }

  private rewind(bits: number, leading: number, trailing: number): void {
    this.bits = bits;
    this.leading = leading;
    this.trailing = trailing;
  }

  private putTimeChange(change: Int64): void {
    if (change === 0) return this.put(0, 1);
    for (let step = 0; step < TIME_WIDTHS.length; step++) {
      if (change < -TIME_LIMITS[step] || change >= TIME_LIMITS[step]) continue;
      this.put((2 << step) - 1, step + 2);
      return this.put(Number(change), TIME_WIDTHS[step]);
    }
    this.put(-1, TIME_WIDTHS.length + 1);
    this.put(Number(BigInt.asIntN(32, BigInt(change))), 32);
    this.put(Number(BigInt(change) >> 32n), 32);
  }

  /** Leaves the value at `Offset.incoming`. */
  private putValue(value: number, previous: number): void {
    const { view, start } = this.memory;
    view.setFloat64(start + Offset.incoming, value, true);
    const low = view.getInt32(start + Offset.incoming, true) ^ view.getInt32(start + previous, true);
    const high = view.getInt32(start + Offset.incoming + 4, true) ^ view.getInt32(start + previous + 4, true);
    if (low === 0 && high === 0) return this.put(0, 1);
    this.putWindow(Math.min(31, Math.clz32(high)), low === 0 ? 32 + trailingZerosOf(high) : trailingZerosOf(low));
    const { leading, trailing } = this;
    const highFrom = Math.max(0, trailing - 32);
    if (trailing < 32) this.put(low >>> trailing, 32 - trailing);
    this.put(high >>> highFrom, 32 - leading - highFrom);
  }

  /** Keeps the last window if the bits lie in it, and it wastes less than a new one costs. */
  private putWindow(leading: number, trailing: number): void {
    const fits = leading >= this.leading && trailing >= this.trailing;
    if (fits && leading - this.leading + trailing - this.trailing < WINDOW_BITS) return this.put(0b01, 2);
    this.put(0b11 | (leading << 2) | ((63 - leading - trailing) << 7), 2 + WINDOW_BITS);
    this.leading = leading;
    this.trailing = trailing;
  }

  /** The lowest `width` bits of a word, up to 32. It overwrites whatever stands after them. */
  private put(word: number, width: number): void {
    if (width > 24) {
      this.put(word, 16);
      return this.put(word >>> 16, width - 16);
    }
    const { view, start } = this.memory;
    const at = start + Offset.data + (this.bits >>> 3);
    const shift = this.bits & 7;
    view.setInt32(at, (view.getUint8(at) & ((1 << shift) - 1)) | ((word & ((1 << width) - 1)) << shift), true);
    this.bits += width;
  }

  /** As integers, because a NaN need not keep its bits in a JavaScript number. */
  private copyValue(from: number, to: number): void {
    const { view, start } = this.memory;
    view.setInt32(start + to, view.getInt32(start + from, true), true);
    view.setInt32(start + to + 4, view.getInt32(start + from + 4, true), true);
  }
}
