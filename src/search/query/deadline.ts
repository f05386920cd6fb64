import { monotonicMs } from '../../base/timers.ts';

/** Reading the time costs as much as a few steps. A query of fewer steps than this never times out. */
const STEPS_BETWEEN_READINGS = 10_000;

export class TimedOut extends Error {}

/** When a query must stop. */
export class Deadline {
  private stopAt: number;
  private stepsLeft = STEPS_BETWEEN_READINGS;

  /** 0 means never. */
  constructor(timeoutMs: number) {
    this.stopAt = timeoutMs === 0 ? Infinity : monotonicMs() + timeoutMs;
  }

  /** The hits that were found in time must still be answered. */
  lift(): void {
    this.stopAt = Infinity;
  }

  /** Counts work that is about to be done, and throws `TimedOut` once the time is up. */
  spend(steps = 1): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft > 0) return;
    this.stepsLeft = STEPS_BETWEEN_READINGS;
    if (monotonicMs() > this.stopAt) throw new TimedOut();
  }
}
