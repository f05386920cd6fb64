import type { BufferPool } from '../../bytes/buffer-pool.ts';
import { Slice } from '../../bytes/slice.ts';
import { CHUNK_BYTES, ListChunk } from './chunk.ts';
import { listpackWeight } from './encoding.ts';

// A list must be quick at both ends, and may be too long to move as a whole when its middle changes. Like Redis's
// quicklist, it is a doubly linked chain of chunks, each a buffer with a few kilobytes of items. A push or a pop
// touches one chunk, and finding an index steps over whole chunks by their counts.

/** A list's chunks, linked both ways, and their totals. Only a lone chunk may be empty. */
export class ChunkChain {
  head: ListChunk;
  tail: ListChunk;
  size = 0;
  /** The capacity of all chunks. */
  bytes = 0;
  chunkCount = 1;
  /** The sum of the items' `listpackWeight`. */
  weight = 0;

  constructor(private readonly buffers: BufferPool) {
    this.head = new ListChunk(buffers);
    this.tail = this.head;
  }

  /** Puts an item before the one at `position`, or after the last at the chunk's end. */
  insert(chunk: ListChunk, position: number, item: Slice): void {
    if (chunk.accepts(item)) this.insertInto(chunk, position, item);
    else if (position === chunk.start) this.insertBetween(chunk.previous, chunk, item);
    else {
      if (position < chunk.end) this.link(chunk, chunk.split(position), chunk.next);
      this.insertBetween(chunk, chunk.next, item);
    }
  }

  /** Removes an item and points `removed` at it. Returns what `ListChunk.remove` returns. Call `tidy` next. */
  remove(chunk: ListChunk, position: number, removed: Slice): number {
    this.weight -= listpackWeight(chunk.read(position, removed));
    this.size--;
    return chunk.remove(position);
  }

  /** Drops a chunk that has lost all its items, and shrinks one that has lost most and will get no pushes. */
  tidy(chunk: ListChunk): void {
    const { previous, next } = chunk;
    if (chunk.size === 0 && (previous || next)) {
      this.join(previous, next);
      this.bytes -= chunk.capacity;
      this.chunkCount--;
      chunk.release();
    } else if ((previous && next) || chunk.capacity > CHUNK_BYTES * 2) {
      this.bytes -= chunk.capacity;
      chunk.tighten();
      this.bytes += chunk.capacity;
    }
  }

  /** Walks from the nearer end. The index must be in range. */
  locate(index: number): { chunk: ListChunk; position: number } {
    let chunk = index * 2 < this.size ? this.head : this.tail;
    let first = chunk === this.head ? 0 : this.size - chunk.size;
    while (index >= first + chunk.size) {
      first += chunk.size;
      chunk = chunk.next as ListChunk;
    }
    while (index < first) {
      chunk = chunk.previous as ListChunk;
      first -= chunk.size;
    }
    return { chunk, position: chunk.positionOf(index - first) };
  }

  /** Each item is borrowed for its visit. The range must exist. */
  forRange(first: number, count: number, visit: (item: Slice) => void): void {
    if (count === 0) return;
    const item = new Slice();
    let { chunk, position } = this.locate(first);
    for (let left = count; left > 0; left--) {
      if (position === chunk.end) {
        chunk = chunk.next as ListChunk;
        position = chunk.start;
      }
      visit(chunk.read(position, item));
      position = chunk.after(position);
    }
  }

  /** Fills an empty chain with a copy of one chunk's content. */
  load(content: Slice, size: number, weight: number): void {
    this.head.load(content, size);
    this.size = size;
    this.weight = weight;
    this.bytes = this.head.capacity;
  }

  private insertInto(chunk: ListChunk, position: number, item: Slice): void {
    const { capacity } = chunk;
    chunk.insert(position, item);
    this.bytes += chunk.capacity - capacity;
    this.weight += listpackWeight(item);
    this.size++;
  }

  private insertBetween(previous: ListChunk | undefined, next: ListChunk | undefined, item: Slice): void {
    if (previous?.accepts(item)) return this.insertInto(previous, previous.end, item);
    if (next?.accepts(item)) return this.insertInto(next, next.start, item);
    // At an end of a list that has filled a chunk, more pushes are likely.
    const chunk = new ListChunk(this.buffers, previous && next ? 0 : CHUNK_BYTES);
    // It is filled before it is linked, so that a failed allocation leaves no empty chunk behind.
    chunk.next = next;
    this.insertInto(chunk, 0, item);
    this.bytes -= chunk.capacity;
    this.link(previous, chunk, next);
  }

  private link(previous: ListChunk | undefined, chunk: ListChunk, next: ListChunk | undefined): void {
    this.join(previous, chunk);
    this.join(chunk, next);
    this.bytes += chunk.capacity;
    this.chunkCount++;
  }

  private join(previous: ListChunk | undefined, next: ListChunk | undefined): void {
    if (previous) previous.next = next;
    else this.head = next as ListChunk;
    if (next) next.previous = previous;
    else this.tail = previous as ListChunk;
  }
}
