import type { Engine } from '../engine/engine.ts';

const noCounts = () => ({ fullSyncs: 0, resumed: 0, notResumed: 0, inputBytes: 0, outputBytes: 0, failedCommands: 0 });

/** A service with replication's counters since the start or the last CONFIG RESETSTAT. */
export class ReplicationStats {
  counts = noCounts();

  constructor(private readonly engine: Engine) {}

  install(): void {
    this.engine.hooks.statsReset.add(() => {
      this.counts = noCounts();
    });
  }
}
