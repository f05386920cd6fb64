import { Hook } from '../../base/hook.ts';

/** A service that tells how far the append-only file has come, in units of the write log. */
export class AofProgress {
  committed = 0;
  written = 0;
  synced = 0;
  /** Whether a restart would load what is synced: not while the log is off, or its first base is being written. */
  usable = false;
  /** Whether the first base is being written right now, as opposed to waiting for its turn. */
  writesFirstBase = false;
  /** Runs when `synced` has grown, or when the log has begun its first base or become usable. */
  readonly advanced = new Hook<[]>();

  markSynced(units: number): void {
    this.synced = Math.max(this.synced, units);
    this.advanced.run();
  }
}
