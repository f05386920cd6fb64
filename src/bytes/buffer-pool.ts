import { Slice } from './slice.ts';

const SMALLEST_BYTES = 64;
/** A larger buffer has its exact size, and is not reused. */
const LARGEST_BYTES = 2 ** 20;
/** Sizes in each power of two, so a buffer is at most a sixteenth larger than was asked for. */
const STEP_BITS = 4;
const MAX_IDLE_BYTES = 4 * 2 ** 20;
/** Up to this size memory comes from Node's shared slab. Above it, one buffer would pin too much of a slab. */
const MAX_SHARED_BYTES = 512;

/** Stands in where an owner has no buffer yet, or has given its buffer back. */
export const NO_MEMORY = new Slice();

const stepBitsOf = (bytes: number): number => 31 - STEP_BITS - Math.clz32(bytes - 1);

function capacityFor(bytes: number): number {
  if (bytes <= SMALLEST_BYTES) return SMALLEST_BYTES;
  return (((bytes - 1) >> stepBitsOf(bytes)) + 1) << stepBitsOf(bytes);
}

const shelfOf = (capacity: number): number => (stepBitsOf(capacity) << STEP_BITS) + (capacity >> stepBitsOf(capacity));

const isReusable = (capacity: number): boolean => capacity > 0 && capacity <= LARGEST_BYTES;

/** What a pooled buffer counts for. A small one counts extra, because it keeps its objects and part of a slab alive. */
const weightOf = (capacity: number): number => Math.max(capacity, 2 * MAX_SHARED_BYTES);

const allocate = (bytes: number): Slice =>
  bytes <= MAX_SHARED_BYTES ? Slice.allocate(bytes) : Slice.from(Buffer.allocUnsafeSlow(bytes));

/**
 * Buffers for reuse, by size. A new one costs Node a microsecond, and a dropped one holds its memory until a garbage
 * collection, which a stream of them brings on.
 */
export class BufferPool {
  private shelves: (Slice[] | undefined)[] = [];
  private shelvedBytes = 0;
  private readonly retired: Slice[] = [];
  private retiredBytes = 0;
  private scratchMemory = NO_MEMORY;

  /** A whole buffer of at least `bytes`, with undefined content. */
  take(bytes: number): Slice {
    if (bytes > LARGEST_BYTES) return allocate(bytes);
    const capacity = capacityFor(bytes);
    const spare = this.shelves[shelfOf(capacity)]?.pop();
    if (spare) this.shelvedBytes -= weightOf(capacity);
    // Otherwise sizes that nobody asks for any more would take up the room for good.
    else if (this.shelvedBytes + weightOf(capacity) > MAX_IDLE_BYTES) this.clear();
    return spare ?? allocate(capacity);
  }

  /** Takes back a buffer from `take`. Another caller may get it at once. */
  giveBack(memory: Slice): void {
    const capacity = memory.bytes.length;
    if (!isReusable(capacity) || this.shelvedBytes + weightOf(capacity) > MAX_IDLE_BYTES) return;
    const shelf = shelfOf(capacity);
    while (this.shelves.length <= shelf) this.shelves.push(undefined);
    this.shelves[shelf] ??= [];
    this.shelves[shelf].push(memory);
    this.shelvedBytes += weightOf(capacity);
  }

  /** Retires `memory`, and gives a buffer of at least `bytes` that starts with `content`. */
  exchange(memory: Slice, bytes: number, content: Slice): Slice {
    const fresh = this.take(bytes);
    fresh.write(content);
    this.retire(memory);
    return fresh;
  }

  /** Like `giveBack`, but the buffer is not reused before `recycle`, because a handler may have borrowed its bytes. */
  retire(memory: Slice): void {
    const capacity = memory.bytes.length;
    if (!isReusable(capacity) || this.retiredBytes >= MAX_IDLE_BYTES) return;
    this.retired.push(memory);
    this.retiredBytes += weightOf(capacity);
  }

  /** Makes the retired buffers available again. Call it only between commands. */
  recycle(): void {
    while (this.retired.length > 0) this.giveBack(this.retired.pop() as Slice);
    this.retiredBytes = 0;
  }

  clear(): void {
    this.shelves = [];
    this.shelvedBytes = 0;
  }

  /**
   * Lends exactly `bytes` from offset 0, until the next call. The longest stays allocated, so use it for small things.
   */
  scratch(bytes: number): Slice {
    if (bytes > this.scratchMemory.length) this.scratchMemory = allocate(bytes * 2);
    return this.scratchMemory.range(0, bytes);
  }
}
