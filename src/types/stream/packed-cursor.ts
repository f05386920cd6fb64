import { type Int64, toInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { StreamId } from './id.ts';

/** Reads or writes a packed stream. Counts and the lengths of names take two bytes, enough for whatever fits in a record. */
export class PackedCursor {
  private at: number;

  constructor(private readonly memory: Slice) {
    this.at = memory.start;
  }

  /** How many bytes it has passed. */
  get offset(): number {
    return this.at - this.memory.start;
  }

  get done(): boolean {
    return this.at >= this.memory.end;
  }

  writeCount(count: number): void {
    this.memory.view.setUint16(this.pass(2), count);
  }

  readCount(): number {
    return this.memory.view.getUint16(this.pass(2));
  }

  writeName(name: string): void {
    this.writeCount(name.length);
    this.memory.bytes.write(name, this.pass(name.length), name.length, 'latin1');
  }

  readName(): string {
    const start = this.pass(this.readCount());
    return this.memory.bytes.toString('latin1', start, this.at);
  }

  writeId(id: StreamId): void {
    id.write(this.memory.view, this.pass(StreamId.BYTES));
  }

  readId(): StreamId {
    return StreamId.read(this.memory.view, this.pass(StreamId.BYTES));
  }

  writeTime(time: number): void {
    this.memory.view.setFloat64(this.pass(8), time);
  }

  readTime(): number {
    return this.memory.view.getFloat64(this.pass(8));
  }

  writeInteger(value: Int64): void {
    this.memory.view.setBigInt64(this.pass(8), BigInt(value));
  }

  readInteger(): Int64 {
    return toInt64(this.memory.view.getBigInt64(this.pass(8))) as Int64;
  }

  /** Says whether an optional value follows. */
  writeFlag(flag: boolean): void {
    this.memory.bytes[this.pass(1)] = Number(flag);
  }

  readFlag(): boolean {
    return this.memory.bytes[this.pass(1)] === 1;
  }

  /** Returns where the bytes that it moved past start. */
  private pass(bytes: number): number {
    this.at += bytes;
    return this.at - bytes;
  }
}
