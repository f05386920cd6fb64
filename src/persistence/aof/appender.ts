import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../../base/errors.ts';
import { clearImmediate, monotonicMs, setImmediate } from '../../base/timers.ts';
import type { Client } from '../../engine/client.ts';
import type { Engine } from '../../engine/engine.ts';
import { type LoggedCommand, TO_AOF } from '../../engine/write-log.ts';
import { DiskFaults } from '../disk-faults.ts';
import type { Increment } from './increment.ts';
import { AofProgress } from './progress.ts';

const SYNC_EVERY_MS = 1000;

const isForAof = ({ targets }: LoggedCommand): boolean => (targets & TO_AOF) !== 0;

/** Describes an error as the system does, but without the path, which clients should not see. */
function causeOf(error: unknown): string {
  const cause = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
  return cause.charAt(0).toUpperCase() + cause.slice(1);
}

export interface AppenderOwner {
  /** Whether the fsync that runs every second should be skipped for now. */
  pausesSync(): boolean;
  /** Called when a background fsync has failed, so that bytes which were written may never reach the disk. */
  doubtFile(): void;
}

/** Carries the write log to an increment, as `appendfsync` says, from `start` until `close`. */
export class Appender {
  failed = false;
  private readonly progress: AofProgress;
  private stops: (() => void)[] = [];
  /** With `appendfsync always`, the clients whose replies confirm a write that is not yet on disk. */
  private readonly writers = new Set<Client>();
  private unitWrote = false;
  private flushSoon: NodeJS.Immediate | undefined = undefined;
  private syncedAt = monotonicMs();
  private closed = false;

  constructor(
    private readonly engine: Engine,
    public file: Increment,
    private readonly owner: AppenderOwner,
  ) {
    this.progress = engine.service(AofProgress);
  }

  start(): this {
    const { log, hooks } = this.engine;
    this.stops = [
      log.subscribe((unit) => this.take(unit)),
      hooks.unitEnded.add((client) => this.noteWriter(client)),
      hooks.beforeReplies.add(() => this.flush()),
      hooks.tick.add(() => this.tick()),
    ];
    return this;
  }

  /** Writes and fsyncs everything now, or throws. */
  sync(): void {
    this.write(true);
  }

  /** Call `sync` first: only the last file of a log may have a torn end. */
  switchTo(file: Increment): void {
    this.file.close();
    this.file = file;
  }

  close(): void {
    if (this.file.pendingBytes > 0 || this.progress.synced < this.progress.written) this.tryWrite(true);
    const lost = this.file.pendingBytes;
    if (lost > 0) this.engine.logger.warning(`Closing ${this.file.path} without its last ${lost} bytes`);
    this.closed = true;
    for (const stop of this.stops) stop();
    clearImmediate(this.flushSoon);
    this.file.close();
    this.engine.service(DiskFaults).set('aof', undefined);
  }

  private get policy(): 'always' | 'everysec' | 'no' {
    return this.engine.config.values.appendfsync;
  }

  private take(commands: readonly LoggedCommand[]): void {
    const { config, keyspace } = this.engine;
    const unit = commands.every(isForAof) ? commands : commands.filter(isForAof);
    if (unit.length === 0) return;
    if (config.values['aof-timestamp-enabled']) this.file.noteTime(Math.floor(keyspace.state.now / 1000));
    this.file.add(unit);
    this.progress.committed++;
    this.unitWrote = true;
    // No reply may be due: the write can be an expiry, or a primary's.
    this.flushSoon ??= setImmediate(() => {
      this.flushSoon = undefined;
      this.flush();
    });
  }

  private noteWriter(client: Client | undefined): void {
    if (this.unitWrote && client && !client.replays && this.policy === 'always') this.writers.add(client);
    this.unitWrote = false;
  }

  /** After a failure it waits for the next tick to try again, so that a failing disk is not tried at every reply. */
  private flush(): void {
    if (this.writers.size > 0) this.tryWrite(true);
    else if (this.file.pendingBytes > 0 && !this.failed) this.tryWrite(this.policy === 'always');
  }

  private tick(): void {
    if (this.failed) this.tryWrite(true);
    else if (this.syncIsDue()) void this.syncInBackground();
  }

  private syncIsDue(): boolean {
    if (this.policy === 'no' || this.progress.synced === this.progress.written || this.file.syncing) return false;
    return monotonicMs() - this.syncedAt >= SYNC_EVERY_MS && !this.owner.pausesSync();
  }

  private async syncInBackground(): Promise<void> {
    const { written } = this.progress;
    this.syncedAt = monotonicMs();
    try {
      await this.file.syncInBackground();
    } catch (error) {
      if (this.closed) return;
      this.fail(error);
      return this.owner.doubtFile();
    }
    this.progress.markSynced(written);
  }

  private tryWrite(syncs: boolean): void {
    try {
      this.write(syncs);
    } catch {
      // `write` has logged it, and writes are refused from now on.
    }
  }

  private write(syncs: boolean): void {
    const { progress } = this;
    try {
      this.file.write(syncs);
    } catch (error) {
      this.fail(error);
      throw error;
    }
    if (this.writers.size > 0) this.writers.clear();
    if (this.failed) this.recover();
    progress.written = progress.committed;
    if (syncs) progress.markSynced(progress.written);
  }

  /**
   * Closes the writers' connections, because their replies are already made and would confirm writes that may be lost.
   */
  private fail(error: unknown): void {
    const { engine } = this;
    if (!this.failed) engine.logger.warning(`Error writing to the AOF file ${this.file.path}: ${messageOf(error)}`);
    this.failed = true;
    engine.service(DiskFaults).set('aof', `MISCONF Errors writing to the AOF file: ${causeOf(error)}`);
    for (const client of this.writers) client.link.close();
    this.writers.clear();
  }

  private recover(): void {
    this.failed = false;
    this.engine.service(DiskFaults).set('aof', undefined);
    this.engine.logger.warning('The AOF file can be written again, and writes are accepted.');
  }
}
