import type { Slice } from './slice.ts';

const CACHE_SLOTS = 256;

interface Named<Item> {
  readonly name: string;
  readonly item: Item;
}

/** Finds items by a name in any letter case. A name that was seen before is found without making a string of it. */
export class NameIndex<Item> {
  private readonly items = new Map<string, Named<Item>>();
  private cache: (Named<Item> | undefined)[] = [];
  private longestName = 0;

  get(name: string): Item | undefined {
    return this.items.get(upperCase(name))?.item;
  }

  set(name: string, item: Item): void {
    this.items.set(upperCase(name), { name: upperCase(name), item });
    this.longestName = Math.max(this.longestName, name.length);
    this.cache = [];
  }

  delete(name: string): void {
    this.items.delete(upperCase(name));
    this.cache = [];
  }

  values(): Item[] {
    return Array.from(this.items.values(), ({ item }) => item);
  }

  find(word: Slice): Item | undefined {
    if (word.length > this.longestName) return undefined;
    let hash = 0;
    for (let i = word.start; i < word.end; i++) hash = (hash * 31 + (word.bytes[i] | 32)) | 0;
    const slot = hash & (CACHE_SLOTS - 1);
    if (this.cache.length === 0) this.cache = new Array(CACHE_SLOTS).fill(undefined);
    const cached = this.cache[slot];
    if (cached && word.is(cached.name)) return cached.item;
    const named = this.items.get(upperCase(word.toString()));
    if (named) this.cache[slot] = named;
    return named?.item;
  }
}

/** ASCII letters only: `toUpperCase` alone would turn the byte 0xDF into SS. */
const upperCase = (name: string): string =>
  /^[ -~]*$/.test(name) ? name.toUpperCase() : name.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
