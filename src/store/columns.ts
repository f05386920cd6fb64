const CHUNK_BITS = 14;
const CHUNK_LENGTH = 1 << CHUNK_BITS;
const IN_CHUNK = CHUNK_LENGTH - 1;

/** The first chunk starts tiny and doubles, so that a small table stays small. */
const lengthFor = (index: number): number =>
  index < CHUNK_LENGTH ? Math.max(16, 2 << (31 - Math.clz32(index | 1))) : CHUNK_LENGTH;

/** How many items a column has room for once every index up to this one is set. */
export const columnLengthFor = (index: number): number => (index & ~IN_CHUNK) + lengthFor(index);

/** Like `columnLengthFor`, where only `count` of the indexes are set. A chunk in which none is set takes no memory. */
export const sparseColumnLengthFor = (index: number, count: number): number =>
  Math.min(columnLengthFor(index), count * CHUNK_LENGTH);

function widen<Chunk extends Int32Array | Float64Array>(
  chunks: Chunk[],
  index: number,
  Type: new (length: number) => Chunk,
): void {
  while (chunks.length <= index >>> CHUNK_BITS) chunks.push(new Type(0));
  const wider = new Type(lengthFor(index));
  wider.set(chunks[index >>> CHUNK_BITS]);
  chunks[index >>> CHUNK_BITS] = wider;
}

// Columns are arrays that grow a chunk at a time: no pause to copy millions of items, and no memory where nothing was
// set. There is one class for each item type because V8 optimises an access for the array types it has seen there.

/** 32-bit integers, 0 until set. */
export class IntColumn {
  private readonly chunks: Int32Array[] = [];

  get(index: number): number {
    return this.holds(index) ? this.chunks[index >>> CHUNK_BITS][index & IN_CHUNK] : 0;
  }

  set(index: number, value: number): void {
    if (!this.holds(index)) widen(this.chunks, index, Int32Array);
    this.chunks[index >>> CHUNK_BITS][index & IN_CHUNK] = value;
  }

  private holds(index: number): boolean {
    return index >>> CHUNK_BITS < this.chunks.length && (index & IN_CHUNK) < this.chunks[index >>> CHUNK_BITS].length;
  }
}

/** Doubles. An item must be set before it is read. */
export class FloatColumn {
  private readonly chunks: Float64Array[] = [];

  get(index: number): number {
    return this.chunks[index >>> CHUNK_BITS][index & IN_CHUNK];
  }

  set(index: number, value: number): void {
    const number = index >>> CHUNK_BITS;
    if (number >= this.chunks.length || (index & IN_CHUNK) >= this.chunks[number].length) {
      widen(this.chunks, index, Float64Array);
    }
    this.chunks[number][index & IN_CHUNK] = value;
  }
}

/** Objects, undefined until set. */
export class ObjectColumn<Item> {
  private readonly chunks: ((Item | undefined)[] | undefined)[] = [];
  private readonly counts: number[] = [];
  private readonly spare: (Item | undefined)[][] = [];

  get(index: number): Item | undefined {
    return this.chunks[index >>> OBJECT_CHUNK_BITS]?.[index & IN_OBJECT_CHUNK];
  }

  /** The index must be free. */
  add(index: number, item: Item): void {
    const number = index >>> OBJECT_CHUNK_BITS;
    while (this.chunks.length <= number) {
      this.chunks.push(undefined);
      this.counts.push(0);
    }
    this.chunks[number] ??= this.spare.pop() ?? new Array(IN_OBJECT_CHUNK + 1);
    this.chunks[number][index & IN_OBJECT_CHUNK] = item;
    this.counts[number]++;
  }

  /** The index must be taken. */
  delete(index: number): void {
    const number = index >>> OBJECT_CHUNK_BITS;
    const chunk = this.chunks[number] as (Item | undefined)[];
    chunk[index & IN_OBJECT_CHUNK] = undefined;
    if (--this.counts[number] > 0) return;
    this.chunks[number] = undefined;
    if (this.spare.length < MAX_SPARE_CHUNKS) this.spare.push(chunk);
  }
}

/** Few keys hold an object at any time, so these chunks are small and are dropped when they empty. */
const OBJECT_CHUNK_BITS = 6;
const IN_OBJECT_CHUNK = (1 << OBJECT_CHUNK_BITS) - 1;
const MAX_SPARE_CHUNKS = 256;
