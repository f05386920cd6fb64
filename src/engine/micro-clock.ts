import { monotonicMs } from '../base/timers.ts';
import type { Engine } from './engine.ts';

/** The running command's time to the microsecond, for TIME and MONITOR. The server's clock has only milliseconds. */
export class MicroClock {
  private millisecond = Number.NaN;
  private firstSeenAt = 0;
  private fraction = 0;

  constructor(private readonly engine: Engine) {}

  /** Counts from the first reading within each millisecond, so it never runs ahead of the clock or backwards. */
  read(): { seconds: number; microseconds: number } {
    const { keyspace, clock, executor } = this.engine;
    const { now } = keyspace.state;
    if (now !== this.millisecond) {
      this.millisecond = now;
      this.firstSeenAt = monotonicMs();
      this.fraction = 0;
    } else if (!clock.frozen && !executor.nested) {
      this.fraction = Math.min(999, Math.floor((monotonicMs() - this.firstSeenAt) * 1000));
    }
    return { seconds: Math.floor(now / 1000), microseconds: Math.floor(now % 1000) * 1000 + this.fraction };
  }
}
