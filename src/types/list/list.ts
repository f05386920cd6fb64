import { assertLayout } from '../../base/assert.ts';
import { Slice } from '../../bytes/slice.ts';
import { Collection, type CollectionContext } from '../../store/collection.ts';
import { MAX_INLINE_BYTES } from '../../store/records.ts';
import { COLLECTION_OBJECTS, LIST_CHUNK_OBJECTS } from '../shared/object-sizes.ts';
import { ChunkChain } from './chain.ts';
import { CHUNK_BYTES, type ListChunk } from './chunk.ts';
import { fitsListpack } from './encoding.ts';
import type { LIST_EVENTS, LIST_PARAMETERS } from './names.ts';

/** The head and the tail, as commands name them. */
export const LIST_ENDS = ['LEFT', 'RIGHT'] as const;
export type ListEnd = (typeof LIST_ENDS)[number];

// Packed, a list is these fields and its one chunk's content.
const COMPACT = 0;
const SIZE = 1;
const WEIGHT = 3;
const CONTENT = 5;

assertLayout(
  SIZE === COMPACT + 1 && WEIGHT === SIZE + 2 && CONTENT === WEIGHT + 2,
  "a packed list's fields do not overlap",
);
assertLayout(CONTENT + CHUNK_BYTES <= MAX_INLINE_BYTES, 'a list of one chunk fits in a record');
assertLayout(
  2 * CHUNK_BYTES < 2 ** 16,
  'the size and the weight of one chunk, which is under twice its bytes, fit in 16 bits',
);

type ListEvent = (typeof LIST_EVENTS)[number];

/**
 * A sequence of byte strings, with O(1) at both ends. An index counts from 0 at the left, and must be in range. An item
 * that goes in must not be borrowed from the same list, and one that comes out is borrowed until the next change.
 */
export class ListValue extends Collection<ListEvent> {
  static readonly typeName = 'list';
  private chain: ChunkChain;
  /** Whether Redis would hold it in a listpack. */
  private compact = true;

  constructor(private readonly context: CollectionContext<(typeof LIST_PARAMETERS)[number]>) {
    super();
    this.chain = new ChunkChain(context.buffers);
  }

  get size(): number {
    return this.chain.size;
  }

  get bytes(): number {
    return this.chain.bytes;
  }

  get overhead(): number {
    return COLLECTION_OBJECTS + this.chain.chunkCount * LIST_CHUNK_OBJECTS;
  }

  get encoding(): 'listpack' | 'quicklist' {
    return this.compact ? 'listpack' : 'quicklist';
  }

  /** Chooses the encoding as Redis does. Call it before the items are added: Redis decides by their plain lengths. */
  expect(items: readonly Slice[]): void {
    let { weight } = this.chain;
    for (const item of items) weight += item.length;
    this.compact &&= fitsListpack(this.context.limits['list-max-listpack-size'], this.size + items.length, weight);
  }

  /** Pushes one item after the other. */
  push(end: ListEnd, items: readonly Slice[]): void {
    if (this.compact) this.expect(items);
    const { chain } = this;
    for (const item of items) {
      if (end === 'LEFT') chain.insert(chain.head, chain.head.start, item);
      else chain.insert(chain.tail, chain.tail.end, item);
    }
  }

  /** Appends an item to a list that is being built, whose encoding then follows from its content alone. */
  append(item: Slice): void {
    const { chain } = this;
    chain.insert(chain.tail, chain.tail.end, item);
    this.expect([]);
  }

  /** The list must not be empty. */
  pop(end: ListEnd, into = new Slice()): Slice {
    const { chain } = this;
    const chunk = end === 'LEFT' ? chain.head : chain.tail;
    chain.remove(chunk, end === 'LEFT' ? chunk.start : chunk.before(chunk.end), into);
    chain.tidy(chunk);
    this.noteShrinkage();
    return into;
  }

  at(index: number): Slice {
    const { chunk, position } = this.chain.locate(index);
    return chunk.read(position, new Slice());
  }

  replace(index: number, item: Slice): void {
    const { chain } = this;
    this.expect([item]);
    const { chunk, position } = chain.locate(index);
    chain.insert(chunk, chain.remove(chunk, position, new Slice()), item);
    chain.tidy(chunk);
    this.noteShrinkage();
  }

  /** The item gets this index, which may be `size`. */
  insert(index: number, item: Slice): void {
    if (index === this.size) return this.push('RIGHT', [item]);
    this.expect([item]);
    const { chunk, position } = this.chain.locate(index);
    this.chain.insert(chunk, position, item);
  }

  /**
   * Searches the `reach` items nearest to an end, and gives `found` the index of each equal one until it returns false.
   */
  search(item: Slice, from: ListEnd, reach: number, found: (index: number) => boolean): void {
    const forward = from === 'LEFT';
    let passed = 0;
    for (let chunk = this.outermost(from); chunk; chunk = forward ? chunk.next : chunk.previous) {
      let edge = forward ? chunk.start : chunk.end;
      for (let left = chunk.size; left > 0; left--, passed++) {
        const position = forward ? edge : chunk.before(edge);
        if (passed >= reach) return;
        if (chunk.holds(position, item) && !found(forward ? passed : this.size - 1 - passed)) return;
        edge = forward ? chunk.after(position) : position;
      }
    }
  }

  /** The index of the first equal item, or -1. */
  indexOf(item: Slice): number {
    let first = -1;
    this.search(item, 'LEFT', Infinity, (index) => {
      first = index;
      return false;
    });
    return first;
  }

  /** Removes up to `limit` equal items, starting at an end, and returns how many. */
  removeEqual(item: Slice, from: ListEnd, limit: number): number {
    const forward = from === 'LEFT';
    let removed = 0;
    for (let chunk = this.outermost(from); chunk && removed < limit; chunk = forward ? chunk.next : chunk.previous) {
      removed += this.removeFromChunk(chunk, item, forward, limit - removed);
    }
    if (removed > 0) this.noteShrinkage();
    return removed;
  }

  /** Keeps `count` items from `first` on. It works on those that stay or those that go, whichever are fewer. */
  retain(first: number, count: number): void {
    if (count * 2 < this.size) this.chain = this.copyRange(first, count);
    else {
      const popped = new Slice();
      for (let i = 0; i < first; i++) this.pop('LEFT', popped);
      while (this.size > count) this.pop('RIGHT', popped);
    }
    this.noteShrinkage();
  }

  /** Each item is borrowed for its visit, during which the list must not change. */
  forEach(visit: (item: Slice) => void): void {
    this.chain.forRange(0, this.size, visit);
  }

  forRange(first: number, count: number, visit: (item: Slice) => void): void {
    this.chain.forRange(first, count, visit);
  }

  clone(): ListValue {
    const copy = new ListValue(this.context);
    copy.chain = this.copyRange(0, this.size);
    copy.compact = this.compact;
    return copy;
  }

  pack(): Slice | undefined {
    const { head, tail, size, weight } = this.chain;
    if (head !== tail || head.end - head.start > CHUNK_BYTES) return undefined;
    const packed = this.context.buffers.scratch(CONTENT + head.end - head.start);
    packed.view.setUint8(COMPACT, Number(this.compact));
    packed.view.setUint16(SIZE, size);
    packed.view.setUint16(WEIGHT, weight);
    packed.write(head.content(), CONTENT);
    return packed;
  }

  unpack(packed: Slice): void {
    const { view, start } = packed;
    this.compact = view.getUint8(start + COMPACT) === 1;
    this.chain.load(packed.range(CONTENT), view.getUint16(start + SIZE), view.getUint16(start + WEIGHT));
  }

  release(): void {
    this.chain.head.release();
  }

  private outermost(end: ListEnd): ListChunk | undefined {
    return end === 'LEFT' ? this.chain.head : this.chain.tail;
  }

  private removeFromChunk(chunk: ListChunk, item: Slice, forward: boolean, limit: number): number {
    const scratch = new Slice();
    let removed = 0;
    let edge = forward ? chunk.start : chunk.end;
    for (let left = chunk.size; left > 0 && removed < limit; left--) {
      const position = forward ? edge : chunk.before(edge);
      if (chunk.holds(position, item)) {
        edge = this.chain.remove(chunk, position, scratch);
        removed++;
      } else edge = forward ? chunk.after(position) : position;
    }
    if (removed > 0) this.chain.tidy(chunk);
    return removed;
  }

  private copyRange(first: number, count: number): ChunkChain {
    const copy = new ChunkChain(this.context.buffers);
    this.chain.forRange(first, count, (item) => copy.insert(copy.tail, copy.tail.end, item));
    return copy;
  }

  /** A list becomes a listpack again only at half the limit, so that one near the limit does not keep changing. */
  private noteShrinkage(): void {
    this.compact ||= fitsListpack(this.context.limits['list-max-listpack-size'], this.size, this.chain.weight, 0.5);
  }
}
