import { clearTimeout, wallClockMs } from './timers.ts';

/** The last millisecond of the year 9999. */
export const LATEST_TIME = 253_402_300_799_999;

/** The global object in which a test runner puts its fakes. Under Jest, each test file has its own. */
export type TimerGlobals = Pick<typeof globalThis, 'Date' | 'setTimeout' | 'clearTimeout'>;

/**
 * The time and the timeouts that a test's own code sees, fake or real. A runner may install or remove its fakes at any
 * moment, so the globals are looked up at each use.
 */
export class FakeTimers {
  /** The `Date.now` that was last examined, and the verdict on it. */
  private examined: unknown = undefined;
  private isNative = true;

  /** `testIsOver` says that the globals must be left alone: Jest warns of any look at those of a finished test file. */
  constructor(
    private readonly globals: TimerGlobals = globalThis,
    private readonly testIsOver = (): boolean => false,
  ) {}

  /** Whether `Date.now` is a fake at the moment. */
  get installed(): boolean {
    if (this.testIsOver()) return false;
    const { now } = this.globals.Date;
    if (now !== this.examined) {
      this.examined = now;
      this.isNative = typeof now !== 'function' || /^function now\(\) \{\s+\[native code\]/.test(String(now));
    }
    return !this.isNative;
  }

  /** The real time stands in for a fake that is no time, such as the `undefined` of a mock function that was reset. */
  now(): number {
    const time = this.installed ? Math.floor(this.globals.Date.now()) : Number.NaN;
    return time >= 0 && time <= LATEST_TIME ? time : wallClockMs();
  }

  /** Returns a function that cancels the timeout. It may still run if the fakes have changed in between. */
  after(milliseconds: number, work: () => void): () => void {
    const { globals } = this;
    const dateAtStart = globals.Date;
    let fired = false;
    const timeout = globals.setTimeout(() => {
      fired = true;
      work();
    }, milliseconds);
    // Given a timeout that is running or that belongs to earlier fakes, node:test would cancel another one.
    return () => {
      if (fired) return;
      if (globals.Date === dateAtStart) globals.clearTimeout(timeout);
      else if (typeof timeout === 'object') clearTimeout(timeout);
    };
  }
}
