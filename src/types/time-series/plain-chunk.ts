import type { Int64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { Chunk, type Cursor } from './chunk.ts';
import { readTime, writeTime } from './time.ts';

export const PLAIN_SAMPLE_BYTES = 16;

export class PlainCursor implements Cursor {
  time: Int64 = 0;
  value = 0;
  private at: number;
  private readonly step: number;

  constructor(
    private readonly data: Slice,
    private left: number,
    reverse = false,
  ) {
    this.at = data.start + (reverse ? (left - 1) * PLAIN_SAMPLE_BYTES : 0);
    this.step = reverse ? -PLAIN_SAMPLE_BYTES : PLAIN_SAMPLE_BYTES;
  }

  next(): boolean {
    if (this.left === 0) return false;
    this.left--;
    this.time = readTime(this.data.view, this.at);
    this.value = this.data.view.getFloat64(this.at + 8, true);
    this.at += this.step;
    return true;
  }
}

function writeSample({ view, start }: Slice, index: number, time: Int64, value: number): void {
  writeTime(view, start + index * PLAIN_SAMPLE_BYTES, time);
  view.setFloat64(start + index * PLAIN_SAMPLE_BYTES + 8, value, true);
}

/** The `count` samples of a cursor, from the last to the first. */
export function reversed(cursor: Cursor, count: number): Cursor {
  const data = Slice.allocate(count * PLAIN_SAMPLE_BYTES);
  for (let index = 0; cursor.next(); index++) writeSample(data, index, cursor.time, cursor.value);
  return new PlainCursor(data, count, true);
}

/** The UNCOMPRESSED encoding: each sample is a timestamp and a double. */
export class PlainChunk extends Chunk {
  get dataBytes(): number {
    return this.count * PLAIN_SAMPLE_BYTES;
  }

  get usedBytes(): number {
    return this.dataBytes;
  }

  get lastValue(): number {
    return this.memory.view.getFloat64(this.memory.start + this.dataBytes - 8, true);
  }

  append(time: Int64, value: number, mayGrow: boolean): boolean {
    if (!mayGrow && this.dataBytes + PLAIN_SAMPLE_BYTES > this.size) return false;
    this.reserve(this.dataBytes);
    writeSample(this.memory, this.count, time, value);
    this.noteAppended(time);
    return true;
  }

  replaceLastValue(value: number): void {
    writeSample(this.memory, this.count - 1, this.lastTime, value);
  }

  cursor(): Cursor {
    return new PlainCursor(this.memory, this.count);
  }

  reverseCursor(): Cursor {
    return new PlainCursor(this.memory, this.count, true);
  }

  protected packState(): void {}

  protected unpackState(): void {}
}
