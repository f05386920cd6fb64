import type { BufferPool } from '../../bytes/buffer-pool.ts';
import { Slice } from '../../bytes/slice.ts';
import { PackedList } from '../shared/packed-list.ts';

/** A chunk that grows beyond this is split. */
const CHUNK_BYTES = 4096;

const itemAt = (chunk: PackedList, position: number): Slice => chunk.read(position, new Slice());
const nextPair = (chunk: PackedList, position: number): number => chunk.next(chunk.next(position));

/** Keys with values, in the order of the keys' bytes. They stand in turn in chunks, of which only a sole one is ever empty. */
export class SortedPairs {
  readonly chunks: PackedList[];
  size = 0;
  bytes = 0;

  constructor(private readonly buffers: BufferPool) {
    this.chunks = [new PackedList(buffers)];
  }

  /** Borrowed until the next change. */
  get(key: Slice): Slice | undefined {
    const { chunk, position, found } = this.seek(key);
    return found ? itemAt(chunk, chunk.next(position)) : undefined;
  }

  set(key: Slice, value: Slice): void {
    const { index, chunk, position, found } = this.seek(key);
    this.change(chunk, () => {
      if (found) return chunk.replace(chunk.next(position), value);
      chunk.insert(position, key);
      chunk.insert(chunk.next(position), value);
    });
    if (chunk.end > CHUNK_BYTES && chunk.size > 2) this.split(index);
  }

  delete(key: Slice): boolean {
    const { index, chunk, position, found } = this.seek(key);
    if (!found) return false;
    this.change(chunk, () => chunk.remove(position, 2));
    if (chunk.size === 0 && this.chunks.length > 1) {
      this.change(chunk, () => chunk.release());
      this.chunks.splice(index, 1);
    }
    return true;
  }

  /** The pairs from the first key that is not below `key`. */
  *from(key: Slice): Generator<[key: Slice, value: Slice]> {
    let { index, position } = this.seek(key);
    for (; index < this.chunks.length; index++, position = 0) {
      const chunk = this.chunks[index];
      for (; position < chunk.end; position = nextPair(chunk, position)) {
        yield [itemAt(chunk, position), itemAt(chunk, chunk.next(position))];
      }
    }
  }

  /** Adds a copy of a chunk's content, whose keys are above all others. */
  append(content: Slice): void {
    if (this.size === 0) this.chunks.length = 0;
    this.chunks.push(this.chunkOf(content));
  }

  private seek(key: Slice): { index: number; chunk: PackedList; position: number; found: boolean } {
    let index = 0;
    for (let last = this.chunks.length - 1; index < last; ) {
      const middle = (index + last + 1) >>> 1;
      if (itemAt(this.chunks[middle], 0).compare(key) <= 0) index = middle;
      else last = middle - 1;
    }
    const chunk = this.chunks[index];
    const item = new Slice();
    let position = 0;
    while (position < chunk.end && chunk.read(position, item).compare(key) < 0) position = nextPair(chunk, position);
    return { index, chunk, position, found: position < chunk.end && item.equals(key) };
  }

  /** Both halves get new buffers, so that keys which come in order leave no half empty ones behind. */
  private split(index: number): void {
    const chunk = this.chunks[index];
    let middle = 0;
    for (let pairs = chunk.size >> 2; pairs > 0; pairs--) middle = nextPair(chunk, middle);
    const content = chunk.content();
    this.chunks.splice(index, 1, this.chunkOf(content.range(0, middle)), this.chunkOf(content.range(middle)));
    this.size -= chunk.size / 2;
    this.change(chunk, () => chunk.release());
  }

  private chunkOf(content: Slice): PackedList {
    const chunk = new PackedList(this.buffers);
    this.change(chunk, () => chunk.load(content));
    return chunk;
  }

  private change(chunk: PackedList, edit: () => void): void {
    const { size, bytes } = chunk;
    edit();
    this.size += (chunk.size - size) / 2;
    this.bytes += chunk.bytes - bytes;
  }
}
