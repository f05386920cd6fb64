import { monotonicMs, setTimeout } from '../base/timers.ts';

const INTERVAL_MS = 100;
const SLICE_MS = 1;

/** What is left after a slice of sweeping: nothing that can expire, nothing that has, or more that has. */
export type SweepOutcome = 'empty' | 'finished' | 'unfinished';
export type Sweep = (stopAt: number) => SweepOutcome;

/** Sweeps in the background until the outcome is `empty`. It keeps neither the process nor the cache alive. */
export function sweepInBackground(target: WeakRef<Sweep>, delayMs = INTERVAL_MS): void {
  setTimeout(() => {
    let outcome: SweepOutcome | undefined = 'unfinished';
    try {
      outcome = target.deref()?.(monotonicMs() + SLICE_MS);
    } finally {
      if (outcome && outcome !== 'empty') sweepInBackground(target, outcome === 'finished' ? INTERVAL_MS : 1);
    }
  }, delayMs).unref();
}
