import { clearTimeout, monotonicMs, setTimeout } from '../base/timers.ts';
import type { Cache } from '../cache/cache.ts';
import { type Backend, CacheBackend } from './backend.ts';
import type { NodeTarget } from './options.ts';
import { RedisBackend } from './redis-backend.ts';

/** All that a ring takes from outside, so that a simulation can stand in for the clock and the network. */
export interface World {
  /** Milliseconds from any origin. */
  now(): number;
  /** Returns the function that cancels the timer. */
  after(ms: number, task: () => void, keepsProcessAlive: boolean): () => void;
  connect(target: NodeTarget, prefix: string): Backend;
  /** How many missed keys are remembered by name for each node. */
  readonly maxMissedKeys: number;
}

const MAX_MISSED_KEYS = 100_000;

export const REAL_WORLD: World = {
  now: monotonicMs,
  after(ms, task, keepsProcessAlive) {
    const timer = setTimeout(task, ms);
    if (!keepsProcessAlive) timer.unref();
    return () => clearTimeout(timer);
  },
  connect: (target, prefix) =>
    typeof target === 'string' ? new RedisBackend(target, prefix) : new CacheBackend(target as Cache<Buffer>),
  maxMissedKeys: MAX_MISSED_KEYS,
};
