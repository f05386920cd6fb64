// V8 aborts the process when its heap is full, and nothing can catch that. It also aborts when 80% is alive and it spends
// most of its time collecting. So the guard refuses growth well before, with an error, while all else is still served.
//
// Reading how much is in use is cheap, but that figure includes garbage. While it is low, nothing more is needed. When it
// is high, the guard forces a collection and judges by what is left, so garbage never causes a refusal. The distance
// between the two marks keeps those collections rare. The heap is the whole thread's: an embedding program's data counts.

import { ReplyError } from '../base/errors.ts';
import type { Logger } from '../base/logger.ts';
import { monotonicMs } from '../base/timers.ts';
import { HEAP_BYTES } from './heap-sizes.ts';
import { type Heap, V8Heap } from './v8-heap.ts';

/** With this share of the heap alive, nothing new is taken on. */
const FULL = 0.65;
/** A transaction, script or load that has begun may go on up to this share, so that it is rarely left half done. */
const FULL_FOR_BEGUN_WORK = 0.7;
/** With this share in use, garbage is collected. Temporary memory may reach up to here. */
const CEILING = 0.78;
/** No code fills the heap faster than this, so the room that is left says how long the next reading can wait. */
const FASTEST_BYTES_PER_MS = 24 * 2 ** 20;
const SHORTEST_INTERVAL_MS = 0.1;
/** Temporary memory up to this size is always granted, so that reads and deletes work on a full heap. */
const SMALL_BYTES = 256 * 1024;
/** While it refuses, the guard collects again only after this many times as long as the last collection took. */
const REST_FACTOR = 4;

const megabytes = (bytes: number): number => Math.ceil(bytes / 2 ** 20);

/** The guard's refusal. Its message is an `OOM` error reply. */
export class HeapFullError extends ReplyError {
  /** The message without what is particular to a reply, for a log line or another error. */
  readonly reason: string;

  constructor(alive: number, wanted: number, limit: number) {
    const more = wanted > SMALL_BYTES ? `, and ${megabytes(wanted)} MB more are needed` : '';
    const reason =
      `the JavaScript heap is nearly full (${megabytes(alive)} of ${megabytes(limit)} MB are in use${more}). ` +
      'Raise its limit with NODE_OPTIONS=--max-old-space-size=<megabytes>.';
    super(`OOM command not allowed when ${reason}`);
    this.reason = reason;
  }
}

/** Stands between clients and V8's heap limit. Each `ensure` method throws a `HeapFullError` to refuse. */
export class HeapGuard {
  /** The time, by `monotonicMs`, before which the heap cannot have filled. It is 0 while the heap is full. */
  safeUntil = 0;
  /** How many bytes may be asked for before the heap is read again. */
  private allowance = 0;
  /** What the last collection left, if that was too much for a request. Otherwise 0. */
  private aliveAtRefusal = 0;
  private restsUntil = 0;
  /** What callers say that they have let go of since the last collection. */
  private released = 0;
  private full = false;

  constructor(
    private readonly logger: Logger,
    private readonly heap: Heap = new V8Heap(),
    private readonly now: () => number = monotonicMs,
  ) {}

  /** The most that can be alive. */
  get limit(): number {
    return this.heap.limit;
  }

  /** Ask before a temporary allocation, which is garbage once the command is over. */
  ensureRoomFor(bytes: number): void {
    if (bytes > SMALL_BYTES) this.ensureBelow(CEILING, bytes);
  }

  /** Ask before a request of so many words is taken apart and run. */
  ensureRoomForWords(count: number): void {
    this.ensureRoomFor(count * HEAP_BYTES.word);
  }

  /**
   * Ask before keeping `bytes` more beyond the command. Small sizes add up, and mostly cost one subtraction. If they go
   * into a Map or a Set, give its size too, because it may double at once.
   */
  ensureRoomToKeep(bytes: number, mapSize = 0): void {
    const growth = mapSize * HEAP_BYTES.mapGrowth;
    this.allowance -= bytes;
    if (this.allowance < growth) this.ensureBelow(FULL, bytes + growth);
  }

  /** `ensureRoomToKeep`, for a caller that can do without. */
  hasRoomToKeep(bytes: number, mapSize = 0): boolean {
    try {
      this.ensureRoomToKeep(bytes, mapSize);
      return true;
    } catch (error) {
      if (error instanceof HeapFullError) return false;
      throw error;
    }
  }

  /** Ask before work that keeps an unknown but modest amount. The executor does so for every `denyoom` command. */
  ensureRoomToBegin(): void {
    if (this.now() >= this.safeUntil) this.ensureBelow(FULL, 0);
  }

  /** Ask between the steps of long work that keeps memory, such as a load. It costs a reading of the time. */
  ensureRoomToContinue(): void {
    if (this.now() >= this.safeUntil) this.ensureBelow(FULL_FOR_BEGUN_WORK, 0);
  }

  /** Says that `bytes` have become garbage, so that the next request is not refused on an old reading. */
  noteRelease(bytes: number): void {
    this.released += bytes;
  }

  private ensureBelow(share: number, wanted: number): void {
    const { limit } = this.heap;
    const used = this.heap.used();
    if (used <= limit * FULL) this.setFull(false);
    if (used + wanted <= limit * (this.full ? share : CEILING)) return this.grant(used + wanted);
    const most = limit * share - wanted;
    const resting = this.aliveAtRefusal - this.released > most && this.now() < this.restsUntil;
    // No collection can make room for more than the heap holds.
    const alive = resting || most < 0 ? Math.min(used, this.aliveAtRefusal || used) : this.collect();
    if (alive <= most) return this.grant(alive + wanted);
    if (most >= 0) this.aliveAtRefusal = alive;
    this.allowance = 0;
    throw new HeapFullError(alive, wanted, limit);
  }

  /** Returns what is alive. */
  private collect(): number {
    const startedAt = this.now();
    this.heap.collect();
    const endedAt = this.now();
    const alive = this.heap.used();
    this.restsUntil = endedAt + (endedAt - startedAt) * REST_FACTOR;
    this.aliveAtRefusal = 0;
    this.released = 0;
    this.setFull(alive > this.heap.limit * FULL);
    return alive;
  }

  private grant(used: number): void {
    if (this.full) return;
    const room = this.heap.limit * CEILING - used;
    // Callers' sizes are estimates, and garbage takes room too.
    this.allowance = room / 4;
    this.safeUntil = this.now() + Math.max(room / FASTEST_BYTES_PER_MS, SHORTEST_INTERVAL_MS);
  }

  private setFull(full: boolean): void {
    if (full === this.full) return;
    this.full = full;
    this.safeUntil = 0;
    this.allowance = 0;
    this.aliveAtRefusal = 0;
    if (full) this.logger.warning('The JavaScript heap is nearly full: commands that need more of it are refused');
    else this.logger.notice('The JavaScript heap has room again');
  }
}
