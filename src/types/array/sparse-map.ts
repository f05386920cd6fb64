import type { UInt64 } from '../../base/int64.ts';
import type { BufferPool } from '../../bytes/buffer-pool.ts';
import { Slice } from '../../bytes/slice.ts';
import { BUFFER_OBJECTS } from '../shared/object-sizes.ts';
import { ArrayChunk, CHUNK_BYTES } from './chunk.ts';

/** What the map with its list takes on the heap, and what each chunk does. */
const MAP_OBJECTS = 200;
const CHUNK_OBJECTS = 70 + BUFFER_OBJECTS;
/** Neighbours become one when they fit in this together. It is well below a full chunk, so they don't split again at once. */
const MERGED_BYTES = CHUNK_BYTES * 0.75;

/** Returns false to end the walk. The value is borrowed for the call, and the map must not change during it. */
export type Visitor = (index: UInt64, value: Slice) => unknown;

/**
 * Byte strings by 64-bit index, in order, outside the JavaScript heap. Chunks are cut by their bytes and not by their
 * indexes, so a value costs the same however far it lies from its neighbours. No chunk is empty. A value that goes in
 * must not be borrowed from the same map, and one that comes out is borrowed until the next change.
 */
export class SparseMap {
  size = 0;
  /** The capacity of all its buffers. */
  bytes = 0;
  private chunks: ArrayChunk[] = [];

  constructor(private readonly buffers: BufferPool) {}

  get overhead(): number {
    return MAP_OBJECTS + this.chunks.length * CHUNK_OBJECTS;
  }

  get lastIndex(): UInt64 | undefined {
    const chunk = this.chunks.at(-1);
    return chunk?.indexAt(chunk.size - 1);
  }

  /** Its one chunk, if it is small enough to be packed. */
  get onlyChunk(): ArrayChunk | undefined {
    return this.chunks.length === 1 && this.chunks[0].usedBytes <= CHUNK_BYTES ? this.chunks[0] : undefined;
  }

  get(index: UInt64, into = new Slice()): Slice | undefined {
    if (this.size === 0) return undefined;
    const chunk = this.chunks[this.placeOf(index)];
    const slot = chunk.slotFrom(index);
    return chunk.holds(slot, index) ? chunk.valueAt(slot, into) : undefined;
  }

  /** Returns whether the index is new. */
  set(index: UInt64, value: Slice): boolean {
    const old = this.get(index);
    if (old?.length === value.length) old.write(value);
    else {
      if (old) this.deleteBetween(index, index);
      this.insert(index, value);
    }
    return !old;
  }

  /** Both ends are included, here and below. Returns how many values went. */
  deleteBetween(low: UInt64, high: UInt64): number {
    const { size } = this;
    if (size === 0) return 0;
    const first = this.placeOf(low);
    const touched = this.chunks.slice(first, this.placeOf(high) + 1);
    for (const chunk of touched) {
      this.uncount(chunk);
      chunk.remove(chunk.slotFrom(low), chunk.slotAfter(high));
      if (chunk.size === 0) chunk.release();
      this.count(chunk);
    }
    const kept = touched.filter((chunk) => chunk.size > 0);
    if (kept.length < touched.length) this.chunks.splice(first, touched.length, ...kept);
    for (let place = first + kept.length; place >= first; place--) this.mergeWithPrevious(place);
    return size - this.size;
  }

  countBetween(low: UInt64, high: UInt64, most = Infinity): number {
    if (this.size === 0) return 0;
    const [first, last] = [this.placeOf(low), this.placeOf(high)];
    let count = this.chunks[last].slotAfter(high) - this.chunks[first].slotFrom(low);
    for (let place = first; place < last && count < most; place++) count += this.chunks[place].size;
    return Math.min(count, most);
  }

  /** Visits the values from one index to the other, downward if `from` is the greater. */
  walk(from: UInt64, to: UInt64, visit: Visitor): void {
    if (this.size === 0) return;
    const step = from <= to ? 1 : -1;
    const [low, high] = step > 0 ? [from, to] : [to, from];
    const end = this.placeOf(to) + step;
    const value = new Slice();
    for (let place = this.placeOf(from); place !== end; place += step) {
      const chunk = this.chunks[place];
      const [first, last] = [chunk.slotFrom(low), chunk.slotAfter(high) - 1];
      for (let slot = step > 0 ? first : last; slot >= first && slot <= last; slot += step) {
        if (visit(chunk.indexAt(slot), chunk.valueAt(slot, value)) === false) return;
      }
    }
  }

  /** The index nearest to `from` on the way to `to` that has a value. */
  nearest(from: UInt64, to: UInt64): UInt64 | undefined {
    let found: UInt64 | undefined;
    this.walk(from, to, (index) => {
      found = index;
      return false;
    });
    return found;
  }

  /** Fills an empty map. */
  copyFrom(source: SparseMap): void {
    this.chunks = source.chunks.map((chunk) => this.copyOf(chunk, 0));
  }

  /** Fills an empty map from a packed chunk at the start of `packed`. Returns the bytes that follow it. */
  unpack(packed: Slice): Slice {
    const chunk = new ArrayChunk(this.buffers);
    chunk.unpack(packed);
    this.chunks = [chunk];
    this.count(chunk);
    return packed.range(chunk.packedBytes);
  }

  /** The buffers of a large map are left to the garbage collector, so that this takes O(1). */
  release(): void {
    if (this.chunks.length === 1) this.chunks[0].release();
  }

  /** The place of the last chunk that starts at or below `index`, or else of the first. */
  private placeOf(index: UInt64): number {
    let low = 0;
    let high = this.chunks.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.chunks[middle].indexAt(0) <= index) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private insert(index: UInt64, value: Slice): void {
    const chunk = this.chunkWithRoom(index, value);
    this.uncount(chunk);
    chunk.insert(chunk.slotFrom(index), index, value);
    this.count(chunk);
  }

  /** Filling an array in either direction leaves full chunks behind: only an insertion inside a chunk splits it. */
  private chunkWithRoom(index: UInt64, value: Slice): ArrayChunk {
    if (this.size === 0) return this.addChunk(0);
    const place = this.placeOf(index);
    const chunk = this.chunks[place];
    if (chunk.accepts(value)) return chunk;
    const slot = chunk.slotFrom(index);
    if (slot === 0) return this.addChunk(place);
    if (slot === chunk.size) {
      const next = this.chunks.at(place + 1);
      return next?.accepts(value) ? next : this.addChunk(place + 1);
    }
    this.split(place, value.length > CHUNK_BYTES / 4 ? slot : chunk.size >> 1);
    return this.chunkWithRoom(index, value);
  }

  private addChunk(place: number): ArrayChunk {
    const chunk = new ArrayChunk(this.buffers);
    this.chunks.splice(place, 0, chunk);
    return chunk;
  }

  private split(place: number, slot: number): void {
    const chunk = this.chunks[place];
    this.chunks.splice(place + 1, 0, this.copyOf(chunk, slot));
    this.uncount(chunk);
    chunk.remove(slot, chunk.size);
    this.count(chunk);
  }

  private mergeWithPrevious(place: number): void {
    if (place === 0 || place >= this.chunks.length) return;
    const [previous, chunk] = [this.chunks[place - 1], this.chunks[place]];
    if (previous.usedBytes + chunk.usedBytes > MERGED_BYTES) return;
    this.uncount(previous);
    this.uncount(chunk);
    previous.appendFrom(chunk);
    this.count(previous);
    chunk.release();
    this.chunks.splice(place, 1);
  }

  /** A new chunk, already counted, with the slots of `source` from `from` on. */
  private copyOf(source: ArrayChunk, from: number): ArrayChunk {
    const copy = new ArrayChunk(this.buffers);
    copy.appendFrom(source, from);
    this.count(copy);
    return copy;
  }

  /** A chunk leaves the totals before it changes, and enters them again after. */
  private uncount(chunk: ArrayChunk): void {
    this.size -= chunk.size;
    this.bytes -= chunk.capacity;
  }

  private count(chunk: ArrayChunk): void {
    this.size += chunk.size;
    this.bytes += chunk.capacity;
  }
}
