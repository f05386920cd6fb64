import { Slice } from '../../bytes/slice.ts';
import { Collection, type CollectionContext } from '../../store/collection.ts';
import { MAX_INLINE_BYTES } from '../../store/records.ts';
import { BUFFER_OBJECTS, COLLECTION_OBJECTS } from '../shared/object-sizes.ts';

/** The most that one sketch may hold. An RDB file has no longer string. */
export const MAX_SKETCH_BYTES = 2 ** 30;
/** The objects of a block, with those of the filter's layer that it may belong to. */
export const BLOCK_OBJECTS = BUFFER_OBJECTS + 100;
/** The system zeroes a larger block page by page as it is used, so reserving one is quick. */
const MAX_POOLED_BYTES = 2 ** 20;
const NUMBER_BYTES = 8;

/** It breaks a WATCH and invalidates clients' caches. As in Redis, no notification class has it. */
export const SKETCH_CHANGED = 'sketch';

/**
 * What the five probabilistic types share. Each is a few numbers and some blocks of bytes, which are laid out as in
 * Redis's files. A subclass says which numbers it has, and packing, copying and counting memory follow from that.
 */
export abstract class Sketch extends Collection<typeof SKETCH_CHANGED> {
  /** Each starts at offset 0 of its buffer. */
  readonly blocks: Slice[] = [];
  private blockBytes = 0;
  /** What the pool's buffers have beyond the blocks in them. */
  private spareBytes = 0;

  constructor(private readonly context: CollectionContext) {
    super();
  }

  /** All of its state that is not in the blocks. */
  protected abstract get numbers(): number[];
  /** Takes back `numbers`, once the blocks are in place. */
  protected abstract restore(numbers: readonly number[]): void;

  get size(): number {
    return this.blocks.length;
  }

  get bytes(): number {
    return this.blockBytes;
  }

  get overhead(): number {
    return 2 * COLLECTION_OBJECTS + this.blocks.length * BLOCK_OBJECTS + this.spareBytes;
  }

  get encoding(): string {
    return 'raw';
  }

  override get vanishesWhenEmpty(): boolean {
    return false;
  }

  clone(): this {
    const copy = new (this.constructor as new (context: CollectionContext) => this)(this.context);
    for (const block of this.blocks) copy.addBlock(block.length).write(block);
    copy.restore(this.numbers);
    return copy;
  }

  /** The packed form is a count of numbers, the numbers, and then each block after its length. */
  pack(): Slice | undefined {
    if (this.blockBytes > MAX_INLINE_BYTES) return undefined;
    const { numbers, blocks } = this;
    const length = 4 + numbers.length * NUMBER_BYTES + blocks.length * 4 + this.blockBytes;
    if (length > MAX_INLINE_BYTES) return undefined;
    const packed = this.context.buffers.scratch(length);
    packed.view.setUint32(0, numbers.length);
    let at = 4;
    for (const number of numbers) {
      packed.view.setFloat64(at, number);
      at += NUMBER_BYTES;
    }
    for (const block of blocks) {
      packed.view.setUint32(at, block.length);
      packed.write(block, at + 4);
      at += 4 + block.length;
    }
    return packed;
  }

  unpack({ bytes, view, start, end }: Slice): void {
    const numbers: number[] = [];
    let at = start + 4;
    for (let left = view.getUint32(start); left > 0; left--, at += NUMBER_BYTES) numbers.push(view.getFloat64(at));
    while (at < end) {
      const content = new Slice(bytes, view, at + 4, at + 4 + view.getUint32(at));
      this.addBlock(content.length).write(content);
      at = content.end;
    }
    this.restore(numbers);
  }

  release(): void {
    while (this.blocks.length > 0) this.removeLastBlock();
  }

  /** Appends a block of zeros. */
  protected addBlock(length: number): Slice {
    const block =
      length > MAX_POOLED_BYTES ? Slice.from(Buffer.alloc(length)) : this.context.buffers.take(length).range(0, length);
    if (length <= MAX_POOLED_BYTES) block.bytes.fill(0, 0, length);
    this.blocks.push(block);
    this.blockBytes += length;
    this.spareBytes += block.bytes.length - length;
    return block;
  }

  /** Its bytes can still be read until the command ends. */
  protected removeLastBlock(): Slice {
    const block = this.blocks.pop() as Slice;
    this.blockBytes -= block.length;
    this.spareBytes -= block.bytes.length - block.length;
    this.context.buffers.retire(block.range(0, block.bytes.length));
    return block;
  }
}
