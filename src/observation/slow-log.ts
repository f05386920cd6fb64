import type { Call } from '../engine/call.ts';
import type { Command, CommandStats } from '../engine/command.ts';
import type { Engine } from '../engine/engine.ts';
import { SlowTotals } from '../engine/stats.ts';
import { CommandLog } from './command-log.ts';

/** The latest commands that took `slowlog-log-slower-than` or longer. */
export class SlowLog extends CommandLog {
  /** CONFIG RESETSTAT gives each command new statistics, and these totals go with the old ones. */
  readonly totalsByCommand = new WeakMap<CommandStats, SlowTotals>();

  constructor(engine: Engine) {
    super(engine, 'slowlog-log-slower-than', 'slowlog-max-len');
  }

  override record(call: Call, microseconds: number): boolean {
    const isSlow = super.record(call, microseconds);
    if (isSlow) this.addToTotals(call.command, microseconds / 1000);
    return isSlow;
  }

  private addToTotals({ stats }: Command, milliseconds: number): void {
    const own = this.totalsByCommand.get(stats) ?? new SlowTotals();
    this.totalsByCommand.set(stats, own);
    own.add(milliseconds);
    this.engine.stats.slow.add(milliseconds);
  }
}
