import type { Engine } from '../engine/engine.ts';

const SAMPLES_AN_EVENT = 160;

export interface Spike {
  readonly second: number;
  milliseconds: number;
}

export class SpikeHistory {
  /** Oldest first, with the worst of each second. Never empty. */
  readonly spikes: Spike[] = [];
  /** Includes spikes that have left the history. */
  worstEver = 0;

  get latest(): Spike {
    return this.spikes[this.spikes.length - 1];
  }

  add(second: number, milliseconds: number): void {
    this.worstEver = Math.max(this.worstEver, milliseconds);
    const previous = this.spikes.at(-1);
    if (previous?.second === second) previous.milliseconds = Math.max(previous.milliseconds, milliseconds);
    else if (this.spikes.push({ second, milliseconds }) > SAMPLES_AN_EVENT) this.spikes.shift();
  }
}

/** The events that took `latency-monitor-threshold` or longer. */
export class LatencyMonitor {
  readonly events = new Map<string, SpikeHistory>();

  constructor(private readonly engine: Engine) {}

  get thresholdMs(): number {
    return Number(this.engine.config.values['latency-monitor-threshold']) || Infinity;
  }

  get currentSecond(): number {
    return Math.floor(this.engine.clock.now() / 1000);
  }

  record(event: string, milliseconds: number): void {
    if (milliseconds < this.thresholdMs) return;
    const history = this.events.get(event) ?? new SpikeHistory();
    history.add(this.currentSecond, Math.floor(milliseconds));
    this.events.set(event, history);
  }
}
