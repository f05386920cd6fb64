import type { Random } from '../base/random.ts';
import { monotonicMs } from '../base/timers.ts';
import type { Deadlines } from './deadlines.ts';

// Redis does not keep its TTLs in order. It finds expired keys by sampling, so a key that nobody reads can outlive its
// TTL for a long time, and its `expired` event comes just as late. We do keep them in order, and could be prompt. But an
// application that relied on that would pass its tests and fail in production, so this mode samples as Redis does.

const SAMPLE_SIZE = 20;
/** A round draws another sample while more than this share of the last one had expired. */
const SHARE_TO_GO_ON = 0.25;
/**
 * It also goes on while more than this share of all keys with a TTL seem to have expired. That does the work of Redis's
 * quick cycles between ticks, and the value is the one that leaves about as many expired keys as Redis does.
 */
const SHARE_TO_TOLERATE = 1 / 6;
/** How much each sample counts in the estimate of that share. */
const SAMPLE_WEIGHT = 0.05;

/** Active expiry by random samples. */
export class ExpirySampler {
  /** The estimated share of the keys with a TTL that have expired and are still stored. */
  staleShare = 0;

  constructor(private readonly random: Random) {}

  /** `expire` must remove the id. Returns false when the real time reached `stopAt` with more to do. */
  sweep(deadlines: Deadlines, now: number, stopAt: number, expire: (id: number) => void): boolean {
    // Samples would find all of a few keys, and none where nothing is due.
    while (deadlines.size > SAMPLE_SIZE && deadlines.heap.hasFloorBelow(now)) {
      const share = this.expireSample(deadlines, now, expire) / SAMPLE_SIZE;
      this.staleShare += (share - this.staleShare) * SAMPLE_WEIGHT;
      if (share <= SHARE_TO_GO_ON && this.staleShare <= SHARE_TO_TOLERATE) return true;
      if (monotonicMs() >= stopAt) return false;
    }
    this.staleShare = 0;
    return deadlines.sweep(now, stopAt, expire);
  }

  private expireSample(deadlines: Deadlines, now: number, expire: (id: number) => void): number {
    let expired = 0;
    for (let drawn = 0; drawn < SAMPLE_SIZE; drawn++) {
      const id = deadlines.heap.at(this.random.below(deadlines.size));
      if (!deadlines.isDue(id, now)) continue;
      expire(id);
      expired++;
    }
    return expired;
  }
}
