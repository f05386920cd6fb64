import { performance } from 'node:perf_hooks';
import { monotonicMs } from '../base/timers.ts';
import type { Engine } from '../engine/engine.ts';
import type { InfoFields } from '../engine/info.ts';

/** For how long the event loop has been doing anything but waiting. An embedded server shares it with its host. */
const busyMs = (): number => performance.eventLoopUtilization().active;

/** Where the time has gone, since the start or the last CONFIG RESETSTAT. */
export class TimeSpent {
  private busyBefore = busyMs();
  private expiringMs = 0;
  /** When the data was first seen above `maxmemory`, while it stays there. It is looked at once a tick. */
  private overMemorySince: number | undefined = undefined;
  private earlierOverMemoryMs = 0;

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { hooks } = this.engine;
    hooks.latency.add((event, milliseconds) => {
      if (event === 'expire-cycle') this.expiringMs += milliseconds;
    });
    hooks.tick.add(() => this.watchMemory());
    hooks.statsReset.add(() => this.reset());
  }

  infoFields(): InfoFields {
    this.watchMemory();
    const { overMemoryMs } = this;
    return {
      expire_cycle_cpu_milliseconds: Math.floor(this.expiringMs),
      total_eviction_exceeded_time: Math.floor(this.earlierOverMemoryMs + overMemoryMs),
      current_eviction_exceeded_time: Math.floor(overMemoryMs),
      eventloop_duration_sum: Math.round((busyMs() - this.busyBefore) * 1000),
    };
  }

  private get overMemoryMs(): number {
    return this.overMemorySince === undefined ? 0 : monotonicMs() - this.overMemorySince;
  }

  private watchMemory(): void {
    const { maxmemory } = this.engine.config.values;
    if (maxmemory > 0 && this.engine.keyspace.usedBytes > maxmemory) this.overMemorySince ??= monotonicMs();
    else {
      this.earlierOverMemoryMs += this.overMemoryMs;
      this.overMemorySince = undefined;
    }
  }

  private reset(): void {
    this.busyBefore = busyMs();
    this.expiringMs = 0;
    this.overMemorySince = undefined;
    this.earlierOverMemoryMs = 0;
  }
}
