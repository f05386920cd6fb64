import type { Slice } from './slice.ts';

const CACHE_BITS = 8;
const CACHED_LETTERS = 12;

const slotOf = (low: number, high: number): number => Math.imul(low ^ high, 0x9e3779b1) >>> (32 - CACHE_BITS);

interface Cached<Item> {
  readonly low: number;
  readonly high: number;
  readonly item: Item;
}

/** Finds items by a name in any letter case. A name that was seen before is found without making a string of it. */
export class NameIndex<Item> {
  private readonly items = new Map<string, Item>();
  private cache: (Cached<Item> | undefined)[] = [];
  private longestName = 0;

  get(name: string): Item | undefined {
    return this.items.get(upperCase(name));
  }

  set(name: string, item: Item): void {
    this.items.set(upperCase(name), item);
    this.longestName = Math.max(this.longestName, name.length);
    this.cache = [];
  }

  delete(name: string): void {
    this.items.delete(upperCase(name));
    this.cache = [];
  }

  values(): Item[] {
    return [...this.items.values()];
  }

  find(word: Slice): Item | undefined {
    const { bytes, start, end } = word;
    if (end - start > CACHED_LETTERS) return end - start > this.longestName ? undefined : this.get(word.toString());
    // Five bits a letter, in two halves that each stay a small integer.
    let low = 0;
    let high = 0;
    for (let at = start; at < end; at++) {
      const letter = (bytes[at] | 32) - 96;
      if (letter < 1 || letter > 26) return this.get(word.toString());
      high = (high << 5) | (low >>> 25);
      low = ((low & 0x1ffffff) << 5) | letter;
    }
    const cached = this.cache[slotOf(low, high)];
    return cached?.low === low && cached.high === high ? cached.item : this.remember(word, low, high);
  }

  private remember(word: Slice, low: number, high: number): Item | undefined {
    const item = this.get(word.toString());
    if (this.cache.length === 0) this.cache = new Array(2 ** CACHE_BITS).fill(undefined);
    if (item !== undefined) this.cache[slotOf(low, high)] = { low, high, item };
    return item;
  }
}

/** ASCII letters only: `toUpperCase` alone would turn the byte 0xDF into SS. */
const upperCase = (name: string): string =>
  /^[ -~]*$/.test(name) ? name.toUpperCase() : name.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
