import type { Engine } from '../../engine/engine.ts';

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;

/** Decides when a rewrite starts by itself, and remembers how the earlier ones went. */
export class RewriteSchedule {
  /** True if a rewrite is to start as soon as it can. */
  requested = false;
  started = 0;
  failuresInARow = 0;
  lastSeconds = -1;
  /** The size of the log after the latest rewrite or load, from which growth is measured. */
  baseSize = 0;
  private retryAt = 0;

  constructor(private readonly engine: Engine) {}

  /** A request from a user does not wait for the pause that follows a failure. */
  requestNow(): void {
    this.requested = true;
    this.retryAt = 0;
  }

  isDue(size: number): boolean {
    if (this.failuresInARow > 0 && this.engine.clock.now() < this.retryAt) return false;
    if (this.requested) return true;
    const { values } = this.engine.config;
    const percentage = values['auto-aof-rewrite-percentage'];
    if (percentage === 0 || size <= values['auto-aof-rewrite-min-size']) return false;
    return (size - this.baseSize) * 100 >= percentage * this.baseSize;
  }

  /** Lengthens the pause before the next attempt, because each attempt adds a file to the manifest. */
  noteFailure(): void {
    this.retryAt = this.engine.clock.now() + Math.min(FIRST_RETRY_MS * 2 ** this.failuresInARow++, LONGEST_RETRY_MS);
  }
}
