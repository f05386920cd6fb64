import type { Int64 } from '../../base/int64.ts';
import type { BufferPool } from '../../bytes/buffer-pool.ts';
import type { Chunk, Cursor } from './chunk.ts';
import { CompressedChunk } from './compressed-chunk.ts';
import type { Unpacker } from './fields.ts';
import { PlainChunk } from './plain-chunk.ts';

/** Late samples make a chunk grow. It is split once it is this many times the chunk size. */
const SPLIT_FACTOR = 1.2;

/** Both ends are included. */
export interface Span {
  readonly from: Int64;
  readonly to: Int64;
}

export const emptyChunk = (buffers: BufferPool, compressed: boolean, size: number): Chunk =>
  compressed ? new CompressedChunk(buffers, size) : new PlainChunk(buffers, size);

class SpanCursor implements Cursor {
  time: Int64 = 0;
  value = 0;
  private inChunk: Cursor | undefined = undefined;

  constructor(
    private readonly chunks: readonly Chunk[],
    private index: number,
    private readonly span: Span,
    private readonly reverse: boolean,
  ) {}

  next(): boolean {
    const { from, to } = this.span;
    while (this.inChunk?.next() || this.openNextChunk()) {
      const { time, value } = this.inChunk as Cursor;
      if (this.reverse ? time < from : time > to) return false;
      if (time < from || time > to) continue;
      this.time = time;
      this.value = value;
      return true;
    }
    return false;
  }

  private openNextChunk(): boolean {
    const chunk: Chunk | undefined = this.chunks[this.index];
    if (!chunk) return false;
    this.index += this.reverse ? -1 : 1;
    this.inChunk = this.reverse ? chunk.reverseCursor() : chunk.cursor();
    return this.inChunk.next();
  }
}

/** A series' samples, in chunks that follow each other in time. There is always a chunk, and only a lone one is empty. */
export class Samples {
  chunks: Chunk[];
  count = 0;
  bytes = 0;

  constructor(
    private readonly buffers: BufferPool,
    readonly compressed: boolean,
    public chunkSize: number,
  ) {
    this.chunks = [this.newChunk()];
  }

  /** 0 if there is no sample. */
  get lastTime(): Int64 {
    return this.lastChunk.lastTime;
  }

  /** 0 if there is no sample. */
  get lastValue(): number {
    return this.count === 0 ? 0 : this.lastChunk.lastValue;
  }

  private get lastChunk(): Chunk {
    return this.chunks[this.chunks.length - 1];
  }

  /** Whether a sample at this time would be the newest. */
  endsBefore(time: Int64): boolean {
    return this.count === 0 || time > this.lastTime;
  }

  /** The samples must not change while it is in use. */
  read(span: Span, reverse = false): Cursor {
    return new SpanCursor(this.chunks, this.indexOf(reverse ? span.to : span.from), span, reverse);
  }

  valueAt(time: Int64): number | undefined {
    if (this.endsBefore(time)) return undefined;
    if (time === this.lastTime) return this.lastValue;
    const cursor = this.read({ from: time, to: time });
    return cursor.next() ? cursor.value : undefined;
  }

  countBefore(time: Int64): number {
    const index = this.indexOf(time);
    let count = 0;
    for (let i = 0; i < index; i++) count += this.chunks[i].count;
    for (const cursor = this.chunks[index].cursor(); cursor.next() && cursor.time < time; ) count++;
    return count;
  }

  /** Adds a sample after all others, unless the last chunk is full. */
  tryAppend(time: Int64, value: number): boolean {
    const chunk = this.lastChunk;
    const before = chunk.memory.length;
    const fitted = chunk.append(time, value, chunk.count === 0);
    this.bytes += chunk.memory.length - before;
    if (fitted) this.count++;
    return fitted;
  }

  appendInNewChunk(time: Int64, value: number): void {
    const chunk = this.newChunk();
    chunk.append(time, value, true);
    this.appendChunk(chunk);
  }

  /** Adds or replaces a sample that is not after the last. */
  put(time: Int64, value: number): void {
    const index = this.indexOf(time);
    const old = this.chunks[index];
    if (time === old.lastTime) {
      this.bytes -= old.memory.length;
      old.replaceLastValue(value);
      this.bytes += old.memory.length;
      return;
    }
    const fresh = this.newChunk(old.size);
    const cursor = old.cursor();
    let more = cursor.next();
    for (; more && cursor.time < time; more = cursor.next()) fresh.append(cursor.time, cursor.value, true);
    fresh.append(time, value, true);
    for (; more; more = cursor.next()) if (cursor.time > time) fresh.append(cursor.time, cursor.value, true);
    this.replace(index, 1, fresh.dataBytes > this.chunkSize * SPLIT_FACTOR ? this.split(fresh) : [fresh]);
  }

  /** Returns how many samples there were. */
  delete({ from, to }: Span): number {
    if (from > to || this.endsBefore(from)) return 0;
    const before = this.count;
    const [first, last] = [this.indexOf(from), this.indexOf(to)];
    const remains = [...new Set([first, last])]
      .map((index) => this.chunks[index])
      .filter(({ firstTime, lastTime }) => firstTime < from || lastTime > to)
      .map((chunk) => this.copyOf(chunk, (time) => time < from || time > to));
    this.replace(first, last - first + 1, remains);
    return before - this.count;
  }

  /** Drops the chunks that hold nothing from this time on. */
  dropChunksBefore(time: Int64): void {
    let count = 0;
    while (count < this.chunks.length - 1 && this.chunks[count].lastTime < time) count++;
    if (count > 0) this.replace(0, count, []);
  }

  newChunk(size = this.chunkSize): Chunk {
    return emptyChunk(this.buffers, this.compressed, size);
  }

  /** Its samples must come after all others. */
  appendChunk(chunk: Chunk): void {
    if (this.count === 0) this.replace(0, 1, [chunk]);
    else if (chunk.count > 0) this.replace(this.chunks.length, 0, [chunk]);
  }

  /** Fills an empty one with a single chunk. */
  unpack(unpacker: Unpacker): void {
    const [chunk] = this.chunks;
    chunk.unpack(unpacker);
    this.count = chunk.count;
    this.bytes = chunk.memory.length;
  }

  clone(): Samples {
    const copy = new Samples(this.buffers, this.compressed, this.chunkSize);
    for (const chunk of this.chunks) copy.appendChunk(this.copyOf(chunk, () => true));
    return copy;
  }

  /** The chunk in which a sample at this time belongs. */
  private indexOf(time: Int64): number {
    let [low, high] = [0, this.chunks.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.chunks[middle].firstTime <= time) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private copyOf(chunk: Chunk, keeps: (time: Int64, index: number) => boolean, size = chunk.size): Chunk {
    const copy = this.newChunk(size);
    const cursor = chunk.cursor();
    for (let index = 0; cursor.next(); index++) {
      if (keeps(cursor.time, index)) copy.append(cursor.time, cursor.value, true);
    }
    return copy;
  }

  private split(chunk: Chunk): Chunk[] {
    const middle = chunk.count / 2;
    const halves = [
      this.copyOf(chunk, (_, index) => index < middle, this.chunkSize),
      this.copyOf(chunk, (_, index) => index >= middle, this.chunkSize),
    ];
    chunk.release();
    return halves;
  }

  private replace(index: number, count: number, added: readonly Chunk[]): void {
    for (const chunk of this.chunks.splice(index, count, ...added)) {
      this.count -= chunk.count;
      this.bytes -= chunk.memory.length;
      chunk.release();
    }
    for (const chunk of added) {
      this.count += chunk.count;
      this.bytes += chunk.memory.length;
    }
    if (this.chunks.length === 0) this.chunks = [this.newChunk()];
  }
}
