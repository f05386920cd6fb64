import type { Slice } from '../bytes/slice.ts';

const CACHE_BITS = 8;
/** A name up to this long is compared as four overlapping words of four bytes. */
const CACHED_BYTES = 16;

/** One way in which a name was spelled. */
interface Spelling<Item> {
  readonly length: number;
  readonly first: number;
  readonly second: number;
  readonly third: number;
  readonly last: number;
  readonly item: Item;
}

/** Finds items by a name in any letter case. A spelling that was seen before is found without making a string of it. */
export class NameIndex<Item> {
  private readonly items = new Map<string, Item>();
  /** Each hash has two places, so that two names in use do not keep pushing each other out. */
  private cache: (Spelling<Item> | undefined)[] = [];
  private longestName = 0;

  get(name: string): Item | undefined {
    return name.length > this.longestName ? undefined : this.items.get(upperCase(name));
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
    const { view, start, end } = word;
    const length = end - start;
    if (length < 3 || length > CACHED_BYTES) return length > this.longestName ? undefined : this.get(word.toString());
    const first = length > 3 ? view.getInt32(start, true) : view.getUint16(start, true);
    const last = length > 3 ? view.getInt32(end - 4, true) : view.getUint8(end - 1);
    const second = length > 8 ? view.getInt32(start + 4, true) : 0;
    const third = length > 8 ? view.getInt32(end - 8, true) : 0;
    const cell = (Math.imul(Math.imul(first, 0x9e3779b1) ^ last, 0x85ebca6b) >>> (32 - CACHE_BITS)) << 1;
    const { cache } = this;
    for (let place = cell; place < cell + 2 && place < cache.length; place++) {
      const seen = cache[place];
      if (seen === undefined || seen.first !== first || seen.last !== last || seen.length !== length) continue;
      if (seen.second === second && seen.third === third) return seen.item;
    }
    const item = this.get(word.toString());
    if (item !== undefined) this.remember(cell, { length, first, second, third, last, item });
    return item;
  }

  private remember(cell: number, spelling: Spelling<Item>): void {
    if (this.cache.length === 0) this.cache = new Array(2 << CACHE_BITS).fill(undefined);
    this.cache[cell + 1] = this.cache[cell];
    this.cache[cell] = spelling;
  }
}

/** ASCII letters only: `toUpperCase` alone would turn the byte 0xDF into SS. */
const upperCase = (name: string): string =>
  /^[ -~]*$/.test(name) ? name.toUpperCase() : name.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
