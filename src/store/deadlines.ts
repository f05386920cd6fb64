import type { Int64 } from '../base/int64.ts';
import { monotonicMs } from '../base/timers.ts';
import { LazyHeap } from './lazy-heap.ts';

const SAMPLE_SIZE = 20;
const ACCEPTABLE_EXPIRED_SHARE = 0.25;
/** How many extended deadlines a sweep sorts anew before it looks at the time again. */
const SINKS_A_STEP = 200;

/** When ids expire, in Unix milliseconds. An id is alive up to and including its deadline. */
export class Deadlines {
  heap = new LazyHeap();
  /** The rare deadlines that a double would round. */
  private readonly distant = new Map<number, bigint>();

  get size(): number {
    return this.heap.size;
  }

  has(id: number): boolean {
    return this.heap.has(id);
  }

  /** The id must have a deadline, as for `isDue`, `change` and `remove`. */
  get(id: number): Int64 {
    const time = this.heap.priorityOf(id);
    return time > Number.MAX_SAFE_INTEGER ? (this.distant.get(id) ?? time) : time;
  }

  isDue(id: number, now: number): boolean {
    return this.heap.priorityOf(id) < now;
  }

  add(id: number, deadline: Int64): void {
    if (typeof deadline === 'bigint') this.distant.set(id, deadline);
    this.heap.add(id, Number(deadline));
  }

  change(id: number, deadline: Int64): void {
    if (typeof deadline === 'bigint') this.distant.set(id, deadline);
    this.heap.update(id, Number(deadline));
  }

  remove(id: number): void {
    if (this.distant.size > 0) this.distant.delete(id);
    this.heap.remove(id);
  }

  clear(): void {
    this.heap = new LazyHeap();
    this.distant.clear();
  }

  /** An id whose deadline has passed, or 0. */
  firstDue(now: number): number {
    return this.heap.firstBelow(now);
  }

  /**
   * Active expiry: samples 20 ids, and goes again while over a quarter of a sample had expired. The sample is the 20
   * nearest deadlines, so unlike a random one it leaves no expired id behind. `expire` must remove or postpone the id.
   * Returns false when the real time reached `stopAt` first.
   */
  sweep(now: number, stopAt: number, expire: (id: number) => void): boolean {
    for (;;) {
      let expired = 0;
      for (; expired < SAMPLE_SIZE; expired++) {
        const id = this.heap.firstBelow(now, SINKS_A_STEP);
        if (id === 0) break;
        expire(id);
      }
      if (expired <= SAMPLE_SIZE * ACCEPTABLE_EXPIRED_SHARE && !this.heap.hasFloorBelow(now)) return true;
      if (monotonicMs() >= stopAt) return false;
    }
  }
}
