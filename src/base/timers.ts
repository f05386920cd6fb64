import { performance } from 'node:perf_hooks';
import timers from 'node:timers';

// Taken once, at load: a test runner that fakes timers later must not stall a server in its process.
export const { setTimeout, clearTimeout, setInterval, clearInterval, setImmediate, clearImmediate } = timers;

/** Real milliseconds from an arbitrary origin, for durations and time budgets. The movable clock has no say in it. */
export const monotonicMs: () => number = performance.now.bind(performance);

export const wallClockMs: () => number = Date.now;
