import { monotonicMs } from '../base/timers.ts';
import type { Engine } from '../engine/engine.ts';
import { ReplicationStats } from '../replication/stats.ts';

const SAMPLE_EVERY_MS = 100;
const SAMPLES = 16;

type Counter = 'commands' | 'inputBytes' | 'outputBytes' | 'replicationInputBytes' | 'replicationOutputBytes';
type Sample = Readonly<Record<Counter | 'time', number>>;

/** How fast counters have grown over the last second or two. */
export class Rates {
  private readonly samples: Sample[] = [];

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { engine } = this;
    engine.hooks.tick.add(() => this.sample());
    engine.hooks.statsReset.add(() => this.samples.splice(0));
  }

  perSecond(counter: Counter): number {
    if (this.samples.length < 2) return 0;
    const first = this.samples[0];
    const last = this.samples[this.samples.length - 1];
    return ((last[counter] - first[counter]) * 1000) / (last.time - first.time);
  }

  private sample(): void {
    const time = monotonicMs();
    if (time - (this.samples.at(-1)?.time ?? -Infinity) < SAMPLE_EVERY_MS) return;
    const { commands, inputBytes, outputBytes } = this.engine.stats;
    const { counts } = this.engine.service(ReplicationStats);
    const replication = { replicationInputBytes: counts.inputBytes, replicationOutputBytes: counts.outputBytes };
    if (this.samples.push({ time, commands, inputBytes, outputBytes, ...replication }) > SAMPLES) this.samples.shift();
  }
}
