import { assertLayout } from '../base/assert.ts';
import { NO_MEMORY } from '../bytes/buffer-pool.ts';
import { Slice } from '../bytes/slice.ts';
import { BLOCK_SIZES, PAGE_BYTES, sizeClassOf, UNIT_BYTES } from './size-classes.ts';

// Millions of small JavaScript objects would cost several times their content, and every garbage collection would have to
// visit them. So keys and values are bytes in large buffers, and this file is their allocator.
//
// A page holds blocks of one size, which makes allocating and freeing O(1) with no header on a block: the free ones form
// a list through their own first bytes. The price is that a page with a single live block cannot serve another size. So
// between commands, `compact` moves the blocks out of sparse pages and tells their owner where they went.

const PAGE_BITS = 14;
const MAX_PAGES = 2 ** (31 - PAGE_BITS);
/** A free block starts with a zero word, and the offset of the next free block. */
export const FREE_BLOCK_HEADER_BYTES = 8;
const MAX_SPARE_PAGES = 8;
/** A size class is compacted once this share of its blocks is free. */
const TOLERATED_WASTE = 0.2;
/** How many pages are compared to find a sparse one. */
const CANDIDATES = 16;
const END_OF_LIST = -1;

assertLayout(PAGE_BYTES <= UNIT_BYTES << PAGE_BITS, "every offset in a page fits in a block's number");
assertLayout(BLOCK_SIZES[0] >= FREE_BLOCK_HEADER_BYTES, 'the smallest block can be in a free list');

/** A block is a positive 31-bit number: its page, then its offset in units of 8 bytes. */
export const pageOf = (block: number): number => block >>> PAGE_BITS;
export const offsetOf = (block: number): number => (block & ((1 << PAGE_BITS) - 1)) << 3;
const blockAt = (page: Page, offset: number): number => (page.number << PAGE_BITS) | (offset >>> 3);

/** The arena cannot address more memory, or the system has none to give. */
export class ArenaFullError extends Error {}

class Page {
  live = 0;
  /** Blocks from here on were never used, and their memory never touched. */
  untouched = 0;
  firstFree = END_OF_LIST;
  /** Its place in its size class's `open`, or -1. */
  position = -1;

  constructor(
    readonly number: number,
    readonly memory: Slice,
    readonly sizeClass: SizeClass,
  ) {}
}

class SizeClass {
  readonly perPage: number;
  /** The pages that have a free block. */
  readonly open: Page[] = [];
  pages = 0;
  live = 0;

  constructor(readonly blockSize: number) {
    this.perPage = Math.max(1, Math.floor(PAGE_BYTES / blockSize));
  }

  get wasteful(): boolean {
    const free = this.pages * this.perPage - this.live;
    return free >= 2 * this.perPage && free > this.pages * this.perPage * TOLERATED_WASTE;
  }

  list(page: Page): void {
    page.position = this.open.push(page) - 1;
  }

  unlist(page: Page): void {
    const last = this.open.pop() as Page;
    if (last !== page) this.open[page.position] = last;
    last.position = page.position;
    page.position = -1;
  }
}

/** The owner must keep the first four bytes of a live block nonzero: that is how compaction tells it from a free one. */
export class Arena {
  /** By page number. Page 0 does not exist, so that block 0 can mean none. */
  readonly buffers: Buffer[] = [NO_MEMORY.bytes];
  readonly views: DataView[] = [NO_MEMORY.view];
  readonly blockSizes: number[] = [0];
  /** The size of all pages in use. */
  reservedBytes = 0;
  /** Set when a page was added although another size has pages to give up. */
  wantsCompaction = false;
  private readonly pages: (Page | undefined)[] = [undefined];
  private readonly freeNumbers: number[] = [];
  private readonly spare: Slice[] = [];
  private readonly classes = BLOCK_SIZES.map((size) => new SizeClass(size));

  /** The size of the freed blocks in pages that are still in use. It visits each page that has room. */
  get holeBytes(): number {
    const open = this.classes.flatMap((sizeClass) => sizeClass.open);
    return open.reduce((sum, page) => sum + page.untouched - page.live * page.sizeClass.blockSize, 0);
  }

  /** The size of the empty pages that are kept for reuse. */
  get spareBytes(): number {
    return this.spare.length * PAGE_BYTES;
  }

  allocate(bytes: number): number {
    const sizeClass = bytes > PAGE_BYTES ? new SizeClass(bytes) : this.classes[sizeClassOf(bytes)];
    const page = sizeClass.open.length > 0 ? sizeClass.open[sizeClass.open.length - 1] : this.addPage(sizeClass);
    let offset = page.firstFree;
    if (offset === END_OF_LIST) {
      offset = page.untouched;
      page.untouched += sizeClass.blockSize;
    } else page.firstFree = page.memory.view.getInt32(offset + 4, true);
    sizeClass.live++;
    if (++page.live === sizeClass.perPage) sizeClass.unlist(page);
    return blockAt(page, offset);
  }

  /** Throws now if the next `allocate` of a block that fits in a page would. */
  reserve(bytes: number): void {
    this.free(this.allocate(bytes));
  }

  /** Overwrites the block's first eight bytes. The rest stays readable until the next `allocate`. */
  free(block: number): void {
    const page = this.pages[pageOf(block)] as Page;
    const { sizeClass } = page;
    const offset = offsetOf(block);
    page.memory.view.setInt32(offset, 0, true);
    page.memory.view.setInt32(offset + 4, page.firstFree, true);
    page.firstFree = offset;
    if (page.position < 0) sizeClass.list(page);
    sizeClass.live--;
    if (--page.live > 0) return;
    sizeClass.unlist(page);
    this.dropPage(page);
  }

  /** Empties one sparse page, telling `moved` of each block's new place. False when no size is wasteful. */
  compact(moved: (from: number, to: number) => void): boolean {
    const sizeClass = this.classes.find((candidate) => candidate.wasteful);
    if (sizeClass) {
      const page = sizeClass.open.slice(0, CANDIDATES).reduce((a, b) => (b.live < a.live ? b : a));
      this.evacuate(page, moved);
    }
    this.wantsCompaction = false;
    return sizeClass !== undefined;
  }

  private evacuate(page: Page, moved: (from: number, to: number) => void): void {
    const { sizeClass } = page;
    const source = page.memory.range();
    sizeClass.unlist(page);
    for (let offset = 0; offset < page.untouched; offset += sizeClass.blockSize) {
      if (source.view.getInt32(offset, true) === 0) continue;
      const target = this.allocate(sizeClass.blockSize);
      source.point(source.bytes, source.view, offset, offset + sizeClass.blockSize);
      source.copyTo(this.buffers[pageOf(target)], this.views[pageOf(target)], offsetOf(target));
      moved(blockAt(page, offset), target);
    }
    sizeClass.live -= page.live;
    this.dropPage(page);
  }

  private addPage(sizeClass: SizeClass): Page {
    if (this.freeNumbers.length === 0 && this.pages.length === MAX_PAGES) throw new ArenaFullError();
    const memory = this.obtain(Math.max(PAGE_BYTES, sizeClass.blockSize));
    const page = new Page(this.freeNumbers.pop() ?? this.pages.length, memory, sizeClass);
    this.setPage(page.number, page, memory);
    this.reservedBytes += memory.length;
    sizeClass.pages++;
    sizeClass.list(page);
    this.wantsCompaction ||= this.classes.some((other) => other.wasteful);
    return page;
  }

  private obtain(bytes: number): Slice {
    try {
      return (bytes === PAGE_BYTES && this.spare.pop()) || Slice.from(Buffer.allocUnsafeSlow(bytes));
    } catch (cause) {
      throw new ArenaFullError('', { cause });
    }
  }

  private dropPage({ number, memory, sizeClass }: Page): void {
    sizeClass.pages--;
    this.reservedBytes -= memory.length;
    this.setPage(number, undefined, NO_MEMORY);
    this.freeNumbers.push(number);
    if (memory.length === PAGE_BYTES && this.spare.length < MAX_SPARE_PAGES) this.spare.push(memory);
  }

  private setPage(number: number, page: Page | undefined, memory: Slice): void {
    this.pages[number] = page;
    this.buffers[number] = memory.bytes;
    this.views[number] = memory.view;
    this.blockSizes[number] = page?.sizeClass.blockSize ?? 0;
  }
}
