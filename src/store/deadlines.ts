import type { Int64 } from '../base/int64.ts';
import { monotonicMs } from '../base/timers.ts';
import { LazyHeap } from './lazy-heap.ts';

/** How many ids a sweep expires, and how many extended deadlines it sorts anew, before it looks at the time again. */
const EXPIRIES_A_STEP = 20;
const SINKS_A_STEP = 200;

/** When ids expire, in Unix milliseconds. An id is alive up to and including its deadline. */
export class Deadlines {
  heap = new LazyHeap();
  /** Holds the rare deadlines that are too far away for a double to hold exactly. */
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
   * Expires every id that is due, the nearest deadline first. `expire` must remove or postpone the id. Returns false when
   * the real time reached `stopAt` with more to do.
   */
  sweep(now: number, stopAt: number, expire: (id: number) => void): boolean {
    for (;;) {
      for (let expired = 0; expired < EXPIRIES_A_STEP; expired++) {
        const id = this.heap.firstBelow(now, SINKS_A_STEP);
        if (id === 0) break;
        expire(id);
      }
      if (!this.heap.hasFloorBelow(now)) return true;
      if (monotonicMs() >= stopAt) return false;
    }
  }
}
