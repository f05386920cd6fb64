import { Hook } from './hook.ts';
import { clearTimeout, setTimeout, wallClockMs } from './timers.ts';

/** Node fires a longer timeout at once, so a distant alarm waits in steps. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** The last millisecond of the year 9999. */
export const LATEST_TIME = 253_402_300_799_999;

interface Alarm {
  readonly time: number;
  readonly ring: () => void;
  timeout?: NodeJS.Timeout;
}

/** The time that commands see, in Unix milliseconds. It follows the wall clock until it is frozen or set. */
export class Clock {
  /** Runs after the time was set, once the alarms that fell due have rung. */
  readonly jumped = new Hook<[]>();
  private readonly alarms = new Set<Alarm>();
  private offset = 0;
  private frozenAt: number | undefined = undefined;

  now(): number {
    return this.frozenAt ?? wallClockMs() + this.offset;
  }

  get frozen(): boolean {
    return this.frozenAt !== undefined;
  }

  freeze(): void {
    this.frozenAt = this.now();
  }

  unfreeze(): void {
    this.offset = this.now() - wallClockMs();
    this.frozenAt = undefined;
    for (const alarm of this.alarms) this.arm(alarm);
  }

  set(time: number): void {
    if (this.frozen) this.frozenAt = time;
    else this.offset = time - wallClockMs();
    for (const alarm of [...this.alarms].sort((a, b) => a.time - b.time)) this.check(alarm);
    this.jumped.run();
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

  private arm(alarm: Alarm): void {
    clearTimeout(alarm.timeout);
    const wait = alarm.time - this.now();
    if (wait > 0 && this.frozen) return;
    alarm.timeout = setTimeout(() => this.check(alarm), Math.min(Math.max(wait, 0), LONGEST_TIMEOUT_MS));
  }

  private check(alarm: Alarm): void {
    if (!this.alarms.has(alarm)) return;
    if (this.now() < alarm.time) return this.arm(alarm);
    this.cancel(alarm);
    alarm.ring();
  }

  private cancel(alarm: Alarm): void {
    clearTimeout(alarm.timeout);
    this.alarms.delete(alarm);
  }
}
