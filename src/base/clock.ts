import type { FakeTimers } from './fake-timers.ts';
import { Hook } from './hook.ts';
import { clearTimeout, setTimeout, wallClockMs } from './timers.ts';

/** Node fires a longer timeout at once, so a distant alarm waits in steps. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

export { LATEST_TIME } from './fake-timers.ts';

interface Alarm {
  readonly time: number;
  readonly ring: () => void;
  /** The clock's time when a timeout was last set for it. */
  armedAt?: number;
  disarm?: () => void;
}

function afterRealTime(milliseconds: number, work: () => void, keepsProcessAlive: boolean): () => void {
  const timeout = setTimeout(work, milliseconds);
  if (!keepsProcessAlive) timeout.unref();
  return () => clearTimeout(timeout);
}

/**
 * The time that commands see, in Unix milliseconds. It follows the wall clock, or a test's fake timers, until it is
 * frozen or set.
 */
export class Clock {
  /** Runs after the time was set, once the alarms that fell due have rung. */
  readonly jumped = new Hook<[]>();
  private readonly alarms = new Set<Alarm>();
  private offset = 0;
  private keepsProcessAlive = true;
  private frozenAt: number | undefined = undefined;
  /** The fake time at the latest `catchUp`, or undefined if the timers were real then. */
  private lastFakeTime: number | undefined = undefined;

  constructor(readonly fakeTimers?: FakeTimers) {}

  now(): number {
    return this.frozenAt ?? this.baseTime() + this.offset;
  }

  get frozen(): boolean {
    return this.frozenAt !== undefined;
  }

  freeze(): void {
    this.frozenAt = this.now();
  }

  unfreeze(): void {
    this.offset = this.now() - this.baseTime();
    this.frozenAt = undefined;
    for (const alarm of this.alarms) this.arm(alarm);
  }

  set(time: number): void {
    if (this.frozen) this.frozenAt = time;
    else this.offset = time - this.baseTime();
    this.jump();
  }

  /** Undoes `freeze` and `set`. */
  reset(): void {
    this.frozenAt = undefined;
    this.offset = 0;
    this.jump();
  }

  /** Fake timers don't report that they moved, or that they came or went. This finds out, and treats it as a jump. */
  catchUp(): void {
    if (!this.fakeTimers) return;
    const fakeTime = this.fakeTimers.installed ? this.fakeTimers.now() : undefined;
    if (fakeTime === this.lastFakeTime) return;
    this.lastFakeTime = fakeTime;
    this.jump();
  }

  advance(milliseconds: number): void {
    this.set(this.now() + milliseconds);
  }

  /** Calls `ring` once this clock reaches `time`, never from within this call. Returns a function that cancels it. */
  at(time: number, ring: () => void): () => void {
    const alarm: Alarm = { time, ring };
    this.alarms.add(alarm);
    this.arm(alarm);
    return () => this.cancel(alarm);
  }

  /** Whether the process waits for the alarms before it ends, as it does at first. */
  keepProcessAlive(keeps: boolean): void {
    if (keeps === this.keepsProcessAlive) return;
    this.keepsProcessAlive = keeps;
    for (const alarm of this.alarms) this.arm(alarm);
  }

  private baseTime(): number {
    return this.fakeTimers ? this.fakeTimers.now() : wallClockMs();
  }

  private jump(): void {
    for (const alarm of [...this.alarms].sort((a, b) => a.time - b.time)) this.check(alarm);
    this.jumped.run();
  }

  private arm(alarm: Alarm): void {
    alarm.disarm?.();
    alarm.armedAt = this.now();
    const wait = Math.min(Math.max(alarm.time - alarm.armedAt, 0), LONGEST_TIMEOUT_MS);
    if (wait > 0 && this.frozen) return;
    // Where only `setTimeout` is a fake, running it would not bring the time any nearer.
    const fakes = wait > 0 && this.fakeTimers?.installed ? this.fakeTimers : undefined;
    alarm.disarm = fakes
      ? fakes.after(wait, () => this.now() !== alarm.armedAt && this.check(alarm))
      : afterRealTime(wait, () => this.check(alarm), this.keepsProcessAlive);
  }

  private check(alarm: Alarm): void {
    if (!this.alarms.has(alarm)) return;
    if (this.now() < alarm.time) return this.arm(alarm);
    this.cancel(alarm);
    alarm.ring();
  }

  private cancel(alarm: Alarm): void {
    alarm.disarm?.();
    this.alarms.delete(alarm);
  }
}
