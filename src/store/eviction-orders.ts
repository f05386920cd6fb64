import { FloatColumn } from './columns.ts';
import { LazyHeap } from './lazy-heap.ts';

/** Ranks ids for eviction. Every id is `admit`ted once; it can be chosen only between `enlist` and `delist`. */
export interface EvictionOrder {
  readonly bytesPerId: number;
  admit(id: number, now: number): void;
  enlist(id: number): void;
  delist(id: number): void;
  use(id: number, now: number): void;
  /** The id to evict, other than `spared`, or 0. */
  victim(spared: number): number;
  /** Reads the memory that `use` will touch, to bring it into the processor's cache. See Prefetcher. */
  prefetch(id: number): number;
}

const PREVIOUS = 0;
const NEXT = 1;

/** Exact LRU or LRM, or FIFO when a use does not count, in O(1): a ring of links, with id 0 between its two ends. */
export class QueueOrder implements EvictionOrder {
  readonly bytesPerId = 8;
  /** The links are one flat array and not a column, because a use touches seven of them. Growing it is a plain copy. */
  private links = new Int32Array(32);

  constructor(private readonly useMovesToBack: boolean) {}

  admit(id: number): void {
    if (id * 2 < this.links.length) return;
    const longer = new Int32Array(id * 4);
    longer.set(this.links);
    this.links = longer;
  }

  enlist(id: number): void {
    const { links } = this;
    join(links, links[PREVIOUS], id);
    join(links, id, 0);
  }

  delist(id: number): void {
    const { links } = this;
    join(links, links[id * 2 + PREVIOUS], links[id * 2 + NEXT]);
    links[id * 2 + NEXT] = 0;
  }

  use(id: number): void {
    if (!this.useMovesToBack) return;
    const { links } = this;
    const next = links[id * 2 + NEXT];
    // Without a successor the id is at the back already, or not enlisted.
    if (next === 0) return;
    join(links, links[id * 2 + PREVIOUS], next);
    this.enlist(id);
  }

  victim(spared: number): number {
    const front = this.links[NEXT];
    return front === spared ? this.links[front * 2 + NEXT] : front;
  }

  prefetch(id: number): number {
    return this.links[id * 2];
  }
}

function join(links: Int32Array, earlier: number, later: number): void {
  links[earlier * 2 + NEXT] = later;
  links[later * 2 + PREVIOUS] = earlier;
}

/**
 * Exact LFU; on a tie the id admitted first goes first. Every count halves once a decay period. No count is touched for
 * that: an id's priority is log2(count) plus the period of its last use, which ranks ids alike at any later time.
 */
export class FrequencyOrder implements EvictionOrder {
  readonly bytesPerId = 40;
  private readonly births = new FloatColumn();
  private readonly scores = new FloatColumn();
  private readonly heap = new LazyHeap(this.births);
  private admitted = 0;
  private period = 0;
  private periodBegan: number | undefined = undefined;

  /** A `decayMs` of 0 keeps counts for ever. */
  constructor(public decayMs: number) {}

  admit(id: number, now: number): void {
    this.births.set(id, this.admitted++);
    this.scores.set(id, this.periodAt(now));
  }

  enlist(id: number): void {
    this.heap.add(id, this.scores.get(id));
  }

  delist(id: number): void {
    this.heap.remove(id);
  }

  use(id: number, now: number): void {
    this.setCount(id, this.countOf(id, now) + 1, now);
  }

  countOf(id: number, now: number): number {
    // Rounding away the logarithm's error keeps equal counts equal.
    return Math.fround(2 ** (this.scores.get(id) - this.periodAt(now)));
  }

  setCount(id: number, count: number, now: number): void {
    const score = Math.log2(count) + this.periodAt(now);
    this.scores.set(id, score);
    if (this.heap.has(id)) this.heap.update(id, score);
  }

  victim(spared: number): number {
    return this.heap.firstExcept(spared);
  }

  prefetch(id: number): number {
    return this.scores.get(id) | Number(this.heap.has(id));
  }

  private periodAt(now: number): number {
    if (this.periodBegan === undefined || this.decayMs === 0) this.periodBegan = now;
    else if (now - this.periodBegan >= this.decayMs) {
      const passed = Math.floor((now - this.periodBegan) / this.decayMs);
      this.period += passed;
      this.periodBegan += passed * this.decayMs;
    }
    return this.period;
  }
}
