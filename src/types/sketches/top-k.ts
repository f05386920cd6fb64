import { mergeSort } from '../../base/merge-sort.ts';
import { murmurHash32 } from '../../bytes/murmur.ts';
import type { Slice } from '../../bytes/slice.ts';
import { MAX_COUNT } from './count-min.ts';
import { MAX_SKETCH_BYTES, Sketch } from './sketch.ts';

// HeavyKeeper (Gong and others, 2018). Items compete for cells, each of which has a fingerprint and a count. A rival
// wears a count down by chance, and the higher the count, the smaller that chance. A min-heap names the k leaders.
//
// The chance comes from a generator whose state is part of the sketch, and is saved with it. So a replica or a replayed
// log that runs the same commands makes the same draws.

export const MAX_K = 1_000_000;
export const CELL_BYTES = 8;
const CELL_COUNT = 4;
const ENTRY_BYTES = 16;
/** The fields of a heap entry. The last two say where its item stands in the block of names. */
const Entry = { fingerprint: 0, count: 4, start: 8, length: 12 } as const;
const FINGERPRINT_SEED = 1919;
const ABSENT = -1;
const FEWEST_NAME_BYTES = 64;

export interface TopKShape {
  readonly k: number;
  readonly width: number;
  readonly depth: number;
  readonly decay: number;
}

/** An entry of the heap. One that is not in use has an empty item, and zeros. */
export interface Leader {
  readonly item: Slice;
  readonly fingerprint: number;
  readonly count: number;
}

export const topKBytesOf = ({ k, width, depth }: TopKShape): number => width * depth * CELL_BYTES + k * ENTRY_BYTES;

/** Its blocks are the cells, the heap, and the leaders' names. New names are appended until that block is full. */
export class TopK extends Sketch {
  shape: TopKShape = { k: 0, width: 0, depth: 0, decay: 0 };
  /** The generator's 32 bits of state. */
  chance = 0;
  private namesEnd = 0;
  /** The bytes of the names that the heap still uses. */
  private liveNameBytes = 0;

  get cells(): Slice {
    return this.blocks[0];
  }

  /** How many more bytes of names it can hold. */
  get roomForNames(): number {
    return MAX_SKETCH_BYTES - topKBytesOf(this.shape) - this.liveNameBytes;
  }

  initialise(shape: TopKShape): this {
    this.shape = shape;
    this.addBlock(shape.width * shape.depth * CELL_BYTES);
    this.addBlock(shape.k * ENTRY_BYTES);
    this.addBlock(0);
    return this;
  }

  /** Returns the item that this one pushed out of the top k, if any. It is borrowed. */
  add(item: Slice, increment: number): Slice | undefined {
    const fingerprint = murmurHash32(item, FINGERPRINT_SEED);
    let count = 0;
    for (let row = 0; row < this.shape.depth; row++) {
      count = Math.max(count, this.contest(this.cellOf(item, row), fingerprint, increment));
    }
    if (count < this.read(0, Entry.count)) return undefined;
    const index = this.indexOf(item, fingerprint);
    if (index !== ABSENT) {
      this.write(index, Entry.count, count);
      this.siftDown(index);
      return undefined;
    }
    const expelled = this.leaderAt(0);
    this.setLeader(0, { item, fingerprint, count });
    this.siftDown(0);
    return expelled.item.length > 0 || expelled.fingerprint !== 0 ? expelled.item : undefined;
  }

  isLeader(item: Slice): boolean {
    return this.indexOf(item, murmurHash32(item, FINGERPRINT_SEED)) !== ABSENT;
  }

  /** What the cells say. As in Redis, a leader whose cells have fallen below the whole heap counts 0. */
  count(item: Slice): number {
    const { view } = this.cells;
    const fingerprint = murmurHash32(item, FINGERPRINT_SEED);
    let count = 0;
    for (let row = 0; row < this.shape.depth; row++) {
      const at = this.cellOf(item, row);
      if (view.getUint32(at, true) === fingerprint) count = Math.max(count, view.getUint32(at + CELL_COUNT, true));
    }
    return count < this.read(0, Entry.count) && this.indexOf(item, fingerprint) !== ABSENT ? 0 : count;
  }

  /** The heap's indexes by falling count, without those whose count is 0. */
  ranking(): Int32Array {
    const countAt = (index: number): number => this.read(index, Entry.count);
    const counted = new Int32Array(this.shape.k).map((_, index) => index).filter((index) => countAt(index) > 0);
    return mergeSort(counted, (a, b) => Math.sign(countAt(b) - countAt(a)) || a - b);
  }

  leaderAt(index: number): Leader {
    return {
      item: this.nameAt(index, this.blocks[2]),
      fingerprint: this.read(index, Entry.fingerprint),
      count: this.read(index, Entry.count),
    };
  }

  setLeader(index: number, { item, fingerprint, count }: Leader): void {
    this.liveNameBytes += item.length - this.read(index, Entry.length);
    this.write(index, Entry.length, 0);
    if (this.namesEnd + item.length > this.blocks[2].length) this.renewNames();
    this.appendName(index, item);
    this.write(index, Entry.fingerprint, fingerprint);
    this.write(index, Entry.count, count);
  }

  protected get numbers(): number[] {
    const { k, width, depth, decay } = this.shape;
    return [k, width, depth, decay, this.chance, this.namesEnd, this.liveNameBytes];
  }

  protected restore([k, width, depth, decay, chance, namesEnd, liveNameBytes]: readonly number[]): void {
    this.shape = { k, width, depth, decay };
    this.chance = chance;
    this.namesEnd = namesEnd;
    this.liveNameBytes = liveNameBytes;
  }

  private cellOf(item: Slice, row: number): number {
    const { width } = this.shape;
    return (row * width + (murmurHash32(item, row) % width)) * CELL_BYTES;
  }

  /** Spends an increment on one cell. Returns the cell's count if it is now the item's, and otherwise 0. */
  private contest(at: number, fingerprint: number, increment: number): number {
    const { view } = this.cells;
    let count = view.getUint32(at + CELL_COUNT, true);
    let units = increment;
    if (view.getUint32(at, true) !== fingerprint) {
      while (count > 0 && units > 0) {
        units -= this.failuresBeforeDecay(count);
        // The unit that empties the cell is not spent: it is the first of the new count.
        if (units > 0 && --count > 0) units--;
      }
      view.setUint32(at + CELL_COUNT, count, true);
      if (count > 0) return 0;
      view.setUint32(at, fingerprint, true);
    }
    count = Math.min(MAX_COUNT, count + units);
    view.setUint32(at + CELL_COUNT, count, true);
    return count;
  }

  /** Each unit succeeds with chance decay^count. One draw from the geometric distribution stands for a run of them. */
  private failuresBeforeDecay(count: number): number {
    const { decay } = this.shape;
    return decay === 1 ? 0 : Math.floor(Math.log(this.draw()) / Math.log1p(-(decay ** count)));
  }

  /** A number strictly between 0 and 1: a Weyl sequence, scrambled by MurmurHash3's finaliser. */
  private draw(): number {
    this.chance = (this.chance + 0x9e3779b9) >>> 0;
    let bits = Math.imul(this.chance ^ (this.chance >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  }

  private indexOf(item: Slice, fingerprint: number): number {
    for (let index = this.shape.k - 1; index >= 0; index--) {
      if (this.read(index, Entry.fingerprint) !== fingerprint) continue;
      if (this.nameAt(index, this.blocks[2]).equals(item)) return index;
    }
    return ABSENT;
  }

  /** Ties decide who is expelled, so they go as in Redis: to the left child, which is passed only on the first step. */
  private siftDown(start: number): void {
    const { k } = this.shape;
    const count = this.read(start, Entry.count);
    for (let index = start, child = 2 * start + 1; child < k; index = child, child = 2 * child + 1) {
      if (child + 1 < k && this.read(child + 1, Entry.count) < this.read(child, Entry.count)) child++;
      const childCount = this.read(child, Entry.count);
      if (childCount > count || (childCount === count && index !== start)) return;
      for (let field = 0; field < ENTRY_BYTES; field += 4) {
        const own = this.read(index, field);
        this.write(index, field, this.read(child, field));
        this.write(child, field, own);
      }
    }
  }

  private nameAt(index: number, names: Slice): Slice {
    const start = this.read(index, Entry.start);
    return names.range(start, start + this.read(index, Entry.length));
  }

  private appendName(index: number, name: Slice): void {
    this.blocks[2].write(name, this.namesEnd);
    this.write(index, Entry.start, this.namesEnd);
    this.write(index, Entry.length, name.length);
    this.namesEnd += name.length;
  }

  /** Moves the names that are in use to a new block, with room to spare. */
  private renewNames(): void {
    const old = this.removeLastBlock();
    const spare = Math.min(Math.max(FEWEST_NAME_BYTES, this.liveNameBytes >>> 1), Math.max(0, this.roomForNames));
    this.addBlock(this.liveNameBytes + spare);
    this.namesEnd = 0;
    for (let index = 0; index < this.shape.k; index++) {
      if (this.read(index, Entry.length) > 0) this.appendName(index, this.nameAt(index, old));
    }
  }

  private read(index: number, field: number): number {
    return this.blocks[1].view.getUint32(index * ENTRY_BYTES + field, true);
  }

  private write(index: number, field: number, value: number): void {
    this.blocks[1].view.setUint32(index * ENTRY_BYTES + field, value, true);
  }
}
