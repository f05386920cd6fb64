import { performance } from 'node:perf_hooks';
import timers from 'node:timers';
import { scheduler } from 'node:timers/promises';

// A test runner that fakes timers must not stall a server in its process. So all is taken once, at load, and a fake
// that is already in place is seen through.

/** The fakes of Vitest, Jest and Sinon carry their clock, which keeps each original under `_name`. */
function real<Name extends keyof typeof timers>(name: Name): (typeof timers)[Name] {
  const { clock } = timers[name] as { clock?: Partial<Record<string, (typeof timers)[Name]>> };
  return clock?.[`_${name}`] ?? timers[name];
}

export const setTimeout = real('setTimeout');
export const clearTimeout = real('clearTimeout');
export const setInterval = real('setInterval');
export const clearInterval = real('clearInterval');
export const setImmediate = real('setImmediate');
export const clearImmediate = real('clearImmediate');

/** Real milliseconds from an arbitrary origin, for durations and time budgets. The movable clock has no say in it. */
export const monotonicMs: () => number = performance.now.bind(performance);

export const wallClockMs: () => number = String(Date.now).includes('[native code]')
  ? Date.now
  : () => Math.floor(performance.timeOrigin + monotonicMs());

const SETTLED = Promise.resolve();

/** Like `queueMicrotask`, which fake timers replace along with `process.nextTick`. They leave promises alone. */
export const soon = (work: () => void): void => void SETTLED.then(work);

/** Resolves once the event loop has turned. The mock timers of node:test cannot be seen through, but leave this alone. */
export const nextTurn: () => Promise<void> = scheduler.yield.bind(scheduler);
