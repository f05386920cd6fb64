import { HEAP_BYTES } from '../heap-sizes.ts';

/** Which clients, by id, have read each key since it last changed. As in Redis, all databases share one table. */
export class ReadKeys {
  /** How many pairs of a key and a reader there are. */
  items = 0;
  private keyBytes = 0;
  /** Most keys have one reader, and a set would triple their cost. */
  private readonly readers = new Map<string, number | Set<number>>();
  /** Kept between calls, because a new iterator steps over every deleted entry again. */
  private eldest: Iterator<string> | undefined = undefined;

  get size(): number {
    return this.readers.size;
  }

  /** What it takes on the heap. */
  get bytes(): number {
    return this.keyBytes + this.size * HEAP_BYTES.trackedKey + (this.items - this.size) * HEAP_BYTES.trackedReader;
  }

  add(key: string, id: number): void {
    const known = this.readers.get(key);
    if (known === id || (typeof known === 'object' && known.has(id))) return;
    if (typeof known === 'object') known.add(id);
    else this.readers.set(key, known === undefined ? id : new Set([known, id]));
    if (known === undefined) this.keyBytes += key.length;
    this.items++;
  }

  /** Forgets a key, and returns its readers. */
  take(key: string): readonly number[] | undefined {
    const known = this.readers.get(key);
    if (known === undefined) return undefined;
    const ids = typeof known === 'object' ? [...known] : [known];
    this.readers.delete(key);
    this.keyBytes -= key.length;
    this.items -= ids.length;
    return ids;
  }

  /** The key that has been here longest. There must be one, and the caller must `take` it. */
  nextEldest(): string {
    this.eldest ??= this.readers.keys();
    return this.eldest.next().value;
  }

  /** An idle iterator would keep the map's outgrown tables alive. */
  releaseCursor(): void {
    this.eldest = undefined;
  }

  clear(): void {
    this.readers.clear();
    this.keyBytes = 0;
    this.items = 0;
  }
}
