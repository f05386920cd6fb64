import type { Int64 } from '../../base/int64.ts';
import { type BufferPool, NO_MEMORY } from '../../bytes/buffer-pool.ts';
import type { Packer, Unpacker } from './fields.ts';

export interface Sample {
  readonly time: Int64;
  readonly value: number;
}

/** Stands before the first sample at first, and is itself the current one after `next` has returned true. */
export interface Cursor extends Sample {
  next(): boolean;
}

/** A run of samples in rising order of time, in one of Redis's two encodings. */
export abstract class Chunk {
  count = 0;
  firstTime: Int64 = 0;
  lastTime: Int64 = 0;
  /** Unlike Redis, a chunk takes memory as it fills, and not all of `size` at once. */
  memory = NO_MEMORY;

  constructor(
    protected readonly buffers: BufferPool,
    /** The bytes of data at which it is full. A change to its samples can raise it. */
    public size: number,
  ) {}

  /** The bytes that its samples take of `size`. */
  abstract get dataBytes(): number;
  /** The bytes at the start of `memory` that hold anything. */
  abstract get usedBytes(): number;
  abstract get lastValue(): number;
  /** Returns false if it is full, unless it may grow. `time` must be after `lastTime`. */
  abstract append(time: Int64, value: number, mayGrow: boolean): boolean;
  abstract replaceLastValue(value: number): void;
  abstract cursor(): Cursor;
  abstract reverseCursor(): Cursor;
  /** The fields that its encoding adds. */
  protected abstract packState(packer: Packer): void;
  protected abstract unpackState(unpacker: Unpacker): void;

  /** Its bytes come last, and must end the packed form. */
  pack(packer: Packer): void {
    const bytesAt = packer.position + PACKED_FIELD_BYTES;
    this.packFields(packer);
    packer.position = bytesAt;
    packer.raw(this.memory.range(0, this.usedBytes));
  }

  unpack(unpacker: Unpacker): void {
    const bytesAt = unpacker.position + PACKED_FIELD_BYTES;
    this.unpackFields(unpacker);
    if (this.count === 0) return;
    this.memory = this.buffers.take(this.usedBytes + 2 * SPARE_BYTES);
    this.memory.write(unpacker.rangeAt(bytesAt, this.usedBytes));
  }

  packFields(packer: Packer): void {
    packer.unsigned(this.size);
    packer.unsigned(this.count);
    packer.unsigned(this.firstTime);
    packer.unsigned(this.lastTime);
    this.packState(packer);
  }

  unpackFields(unpacker: Unpacker): void {
    this.size = unpacker.count();
    this.count = unpacker.count();
    this.firstTime = unpacker.unsigned();
    this.lastTime = unpacker.unsigned();
    this.unpackState(unpacker);
  }

  release(): void {
    this.buffers.retire(this.memory);
    this.memory = NO_MEMORY;
  }

  /** Makes sure that `SPARE_BYTES` follow the first `bytes` of its memory. */
  protected reserve(bytes: number): void {
    const needed = bytes + SPARE_BYTES;
    if (needed <= this.memory.length) return;
    const whenFull = this.size + 2 * SPARE_BYTES;
    const wanted = needed > whenFull ? needed * 1.125 : Math.min(needed * 1.5, whenFull);
    this.memory = this.buffers.exchange(this.memory, Math.ceil(wanted), this.memory.range(0, this.usedBytes));
  }

  protected noteAppended(time: Int64): void {
    if (this.count++ === 0) this.firstTime = time;
    this.lastTime = time;
    this.growToFit();
  }

  /** Redis reads a chunk in words of 8 bytes. */
  protected growToFit(): void {
    if (this.dataBytes > this.size) this.size = Math.ceil(this.dataBytes / 8) * 8;
  }
}

/** More than any one sample takes, and than a reader of bits looks ahead. */
export const SPARE_BYTES = 32;

/**
 * A packed chunk's fields always get the most that they can take, so that they can change without moving its bytes: 9 for
 * its size and for each of three times, 3 for each of three counts, and 1 for each end of two windows.
 */
export const PACKED_FIELD_BYTES = 4 * 9 + 3 * 3 + 4;
