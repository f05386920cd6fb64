import type { UInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { readTime, writeTime } from './time.ts';

// A series is a run of numbers and strings, both in an RDB file and packed in its key's record. A rule's state is
// written the same way to either.

export interface FieldOutput {
  unsigned(value: UInt64): void;
  double(value: number): void;
}

export interface FieldInput {
  unsigned(): UInt64;
  double(): number;
}

/** A number below these marks is its own byte. */
const Mark = { twoBytes: 254, eightBytes: 255 } as const;

/** Writes into memory that is known to be large enough. */
export class Packer implements FieldOutput {
  private at: number;

  constructor(
    private readonly memory: Slice,
    position = 0,
  ) {
    this.at = memory.start + position;
  }

  /** How many bytes of the memory lie behind it. */
  get position(): number {
    return this.at - this.memory.start;
  }

  set position(position: number) {
    this.at = this.memory.start + position;
  }

  get written(): Slice {
    return this.memory.range(0, this.position);
  }

  unsigned(value: UInt64): void {
    const { view } = this.memory;
    if (value < Mark.twoBytes) view.setUint8(this.advance(1), Number(value));
    else if (value <= 0xffff) {
      view.setUint8(this.advance(1), Mark.twoBytes);
      view.setUint16(this.advance(2), Number(value), true);
    } else {
      view.setUint8(this.advance(1), Mark.eightBytes);
      writeTime(view, this.advance(8), value);
    }
  }

  double(value: number): void {
    this.memory.view.setFloat64(this.advance(8), value, true);
  }

  text(value: string): void {
    this.unsigned(value.length);
    if (value) this.memory.bytes.write(value, this.advance(value.length), 'latin1');
  }

  raw(value: Slice): void {
    value.copyTo(this.memory.bytes, this.memory.view, this.advance(value.length));
  }

  private advance(bytes: number): number {
    this.at += bytes;
    return this.at - bytes;
  }
}

export class Unpacker implements FieldInput {
  private at: number;

  constructor(private readonly packed: Slice) {
    this.at = packed.start;
  }

  unsigned(): UInt64 {
    const { view } = this.packed;
    const first = view.getUint8(this.advance(1));
    if (first < Mark.twoBytes) return first;
    return first === Mark.twoBytes ? view.getUint16(this.advance(2), true) : readTime(view, this.advance(8));
  }

  /** For what is known to be far below 2^53. */
  count(): number {
    return this.unsigned() as number;
  }

  double(): number {
    return this.packed.view.getFloat64(this.advance(8), true);
  }

  text(): string {
    const length = this.count();
    return length === 0 ? '' : this.packed.bytes.toString('latin1', this.advance(length), this.at);
  }

  skipText(): void {
    this.advance(this.count());
  }

  /** How many bytes it has passed. */
  get position(): number {
    return this.at - this.packed.start;
  }

  rangeAt(position: number, length: number): Slice {
    return this.packed.range(position, position + length);
  }

  private advance(bytes: number): number {
    this.at += bytes;
    return this.at - bytes;
  }
}
