import type { Int64, UInt64 } from '../base/int64.ts';
import { Slice } from '../bytes/slice.ts';
import { Crc64 } from './crc64.ts';
import { CHECKSUM_BYTES, Length } from './format.ts';
import { Compressor } from './lzf.ts';
import { StringHolder } from './string-holder.ts';

const CHUNK_BYTES = 64 * 1024;
/** No 32-bit integer is longer than -2147483648. */
const MAX_INT32_DIGITS = 11;
const MIN_COMPRESSED_BYTES = 21;
/** Compressing a longer string would keep clients waiting too long. */
const MAX_COMPRESSED_BYTES = 16 * 1024 * 1024;
/** Compression must save more than the two lengths of a compressed string may cost. */
const MIN_SAVING = 4;

/** Writes RDB's primitives, and hands them on in chunks that are borrowed for the call. */
export class RdbOutput {
  compresses = true;
  checksums = true;
  private readonly chunk = Slice.allocate(CHUNK_BYTES);
  private at = 0;
  private crc = new Crc64();
  private readonly compressor = new Compressor();
  private readonly compressed = new StringHolder();

  constructor(private readonly emit: (bytes: Buffer) => void) {}

  byte(value: number): void {
    this.chunk.bytes[this.reserve(1)] = value;
  }

  int64(value: Int64): void {
    writeInt64(this.chunk.view, this.reserve(8), value);
  }

  double(value: number): void {
    this.chunk.view.setFloat64(this.reserve(8), value, true);
  }

  /** Writes a length, or any other unsigned number. */
  length(value: UInt64): void {
    const { view } = this.chunk;
    if (value < Length.bits14) return this.byte(value as number);
    if (value < 2 ** 14) return view.setUint16(this.reserve(2), (Length.bits14 << 8) | (value as number));
    this.byte(value < 2 ** 32 ? Length.bits32 : Length.bits64);
    if (value < 2 ** 32) view.setUint32(this.reserve(4), value as number);
    else view.setBigUint64(this.reserve(8), BigInt(value));
  }

  raw(bytes: Slice): void {
    const { chunk } = this;
    if (bytes.length <= CHUNK_BYTES) return bytes.copyTo(chunk.bytes, chunk.view, this.reserve(bytes.length));
    this.flush();
    this.handOn(bytes);
  }

  /** Writes a string in the shortest of its three forms: as an integer, compressed, or as it is. */
  string(text: Slice): void {
    const { length } = text;
    if (length <= MAX_INT32_DIGITS ? this.asInteger(text) : this.asCompressed(text)) return;
    this.length(length);
    this.raw(text);
  }

  /** Writes a latin1 string. */
  text(text: string): void {
    this.string(Slice.from(text));
  }

  /** Writes the checksum of all so far, and starts afresh. A checksum of 0 means that there is none. */
  end(): void {
    this.flush();
    this.chunk.view.setBigUint64(0, this.crc.value, true);
    this.reset();
    this.emit(this.chunk.bytes.subarray(0, CHECKSUM_BYTES));
  }

  /** Forgets what has not been handed on. */
  reset(): void {
    this.at = 0;
    this.crc = new Crc64();
  }

  private asInteger(text: Slice): boolean {
    const value = text.toInteger();
    if (typeof value !== 'number' || value !== (value | 0)) return false;
    const { view } = this.chunk;
    if (value === (value << 24) >> 24) {
      this.byte(Length.int8);
      view.setInt8(this.reserve(1), value);
    } else if (value === (value << 16) >> 16) {
      this.byte(Length.int16);
      view.setInt16(this.reserve(2), value, true);
    } else {
      this.byte(Length.int32);
      view.setInt32(this.reserve(4), value, true);
    }
    return true;
  }

  private asCompressed(text: Slice): boolean {
    const { length } = text;
    if (!this.compresses || length < MIN_COMPRESSED_BYTES || length > MAX_COMPRESSED_BYTES) return false;
    const compressed = this.compressed.blank(length - MIN_SAVING);
    compressed.end = compressed.start + this.compressor.compress(text, compressed);
    if (compressed.length === 0) return false;
    this.byte(Length.lzf);
    this.length(compressed.length);
    this.length(length);
    this.raw(compressed);
    return true;
  }

  /** Returns where to write that many bytes. */
  private reserve(length: number): number {
    if (this.at + length > CHUNK_BYTES) this.flush();
    this.at += length;
    return this.at - length;
  }

  private flush(): void {
    const written = this.chunk.range(0, this.at);
    this.at = 0;
    if (written.length > 0) this.handOn(written);
  }

  private handOn(bytes: Slice): void {
    if (this.checksums) this.crc.update(bytes.view, bytes.start, bytes.end);
    this.emit(bytes.toBuffer());
  }
}

/** Writes a little-endian integer. */
export function writeInt64(view: DataView, at: number, value: Int64): void {
  if (typeof value === 'bigint') return view.setBigInt64(at, value, true);
  view.setUint32(at, value >>> 0, true);
  view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
}
