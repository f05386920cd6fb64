// Finding the heaviest keys exactly would take a counter for every key. This keeps a bounded number of them, as the
// Space-Saving algorithm does. When they run out, the lighter half is dropped. A key that comes later may have been
// dropped before, so it is ranked as if it had the greatest weight that was dropped. A key that takes a real share of
// the load is therefore never lost, however late it turns up. What is reported is only the weight that was seen.

import type { Slice } from '../bytes/slice.ts';

const MOST_KEYS = 4096;
const LONGEST_KEY = 1024;

interface Counter {
  weight: number;
  /** The most weight that the key can have had before this counter was made. */
  readonly unseen: number;
}

const highestPossible = ({ weight, unseen }: Counter): number => weight + unseen;

/** Sums a weight by key. The sums are exact until more than `MOST_KEYS` keys have been seen. */
export class HeaviestKeys {
  private counters = new Map<string, Counter>();
  private heaviestDropped = 0;

  add(key: Slice, weight: number): void {
    if (key.length > LONGEST_KEY) return;
    const name = key.toString();
    const counter = this.counters.get(name);
    if (counter) counter.weight += weight;
    else {
      if (this.counters.size === MOST_KEYS) this.dropLighterHalf();
      this.counters.set(name, { weight, unseen: this.heaviestDropped });
    }
  }

  /** Heaviest first. */
  top(count: number): [key: string, weight: number][] {
    const ranked = [...this.counters].sort(([, a], [, b]) => b.weight - a.weight);
    return ranked.slice(0, count).map(([key, { weight }]) => [key, weight]);
  }

  private dropLighterHalf(): void {
    const ranked = [...this.counters].sort(([, a], [, b]) => highestPossible(b) - highestPossible(a));
    this.heaviestDropped = highestPossible(ranked[MOST_KEYS / 2][1]);
    this.counters = new Map(ranked.slice(0, MOST_KEYS / 2));
  }
}
