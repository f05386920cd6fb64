import { messageOf } from '../base/errors.ts';
import { Hook } from '../base/hook.ts';
import { monotonicMs } from '../base/timers.ts';
import type { Engine } from '../engine/engine.ts';
import type { ShutdownRequest } from '../engine/hooks.ts';
import type { InfoFields } from '../engine/info.ts';
import type { AtomicFile } from './atomic-file.ts';
import * as lazyAtomicFile from './atomic-file.ts';
import { Disk } from './disk.ts';
import { DiskFaults } from './disk-faults.ts';
import { LastLoad } from './load.ts';
import { Loading } from './loading.ts';
import type { AuxFields } from './rdb/file-writer.ts';
import * as lazySnapshot from './snapshot.ts';
import { Startup, snapshotPath } from './startup.ts';

const RETRY_SECONDS = 5;
const REFUSAL =
  "MISCONF Redis is configured to save RDB snapshots, but it's currently unable to persist to disk. Commands that may " +
  'modify the data set are disabled, because this instance is configured to report errors during writes if RDB ' +
  'snapshotting fails (stop-writes-on-bgsave-error option). Please check the Redis logs for details about the RDB error.';

class BackgroundSave {
  readonly cancellation = new AbortController();
  readonly startedAt = monotonicMs();
  file: AtomicFile | undefined = undefined;
  keysWritten = 0;

  constructor(readonly keysInAll: number) {}

  get seconds(): number {
    return Math.floor((monotonicMs() - this.startedAt) / 1000);
  }
}

/** A service that keeps the snapshot file: on request, at save points, and on shutdown. */
export class Saver {
  /** A listener may add aux fields to the snapshot that is about to be saved. */
  readonly describing = new Hook<[aux: Record<string, string | number | bigint>]>();
  /** A background save is to start at the next tick. */
  scheduled = false;
  /** In Unix seconds. As in Redis, the start counts as a save. */
  lastSaveAt: number;
  private changesAtLastSave = 0;
  private lastAttemptAt = 0;
  private failed = false;
  private failuresInARow = 0;
  private saves = 0;
  private lastBackgroundSeconds = -1;
  private background: BackgroundSave | undefined = undefined;

  constructor(private readonly engine: Engine) {
    this.lastSaveAt = this.now;
  }

  get inProgress(): boolean {
    return this.background !== undefined;
  }

  install(): void {
    const { config, hooks, info } = this.engine;
    this.engine.service(Startup).loaded.add(() => this.countAsSaved());
    config.onChange(['save', 'stop-writes-on-bgsave-error'], () => this.setFailed(this.failed));
    hooks.tick.add(() => this.saveIfDue());
    hooks.shuttingDown.add((request) => this.saveForShutdown(request));
    hooks.stopping.add(() => this.cancel());
    hooks.statsReset.add(() => {
      this.saves = 0;
    });
    info.add('Persistence', () => this.infoFields());
  }

  /** Saves before it returns, in place of any background save. It logs a failure and throws it. */
  save(): void {
    const { engine } = this;
    const path = snapshotPath(engine);
    this.cancel();
    this.saves++;
    try {
      lazyAtomicFile.replaceFileSync(engine.service(Disk), path, (write) =>
        lazySnapshot.takeSnapshotSync(engine, write, { aux: this.aux() }),
      );
    } catch (error) {
      engine.logger.warning(`Cannot save ${path}: ${messageOf(error)}`);
      throw error;
    }
    engine.logger.notice('DB saved on disk');
    this.succeed(engine.keyspace.state.changes);
  }

  /** No other save may be in progress. The outcome shows in INFO and the log. */
  async saveInBackground(): Promise<void> {
    const { logger, keyspace } = this.engine;
    const { changes } = keyspace.state;
    const path = snapshotPath(this.engine);
    const save = new BackgroundSave(keyspace.keys);
    this.background = save;
    this.scheduled = false;
    this.lastAttemptAt = this.now;
    this.saves++;
    logger.notice('Background saving started');
    const failure = await this.write(save, path).then(() => undefined, messageOf);
    if (this.background !== save) return;
    this.background = undefined;
    this.lastBackgroundSeconds = save.seconds;
    if (failure === undefined) {
      logger.notice('Background saving terminated with success');
      return this.succeed(changes);
    }
    logger.warning(`Background saving error: cannot save ${path}: ${failure}`);
    this.failuresInARow++;
    this.setFailed(true);
  }

  /** Cancels the background save, if there is one. That does not count as a failed save. */
  cancel(): void {
    this.background?.cancellation.abort();
    this.background?.file?.discard();
    this.background = undefined;
  }

  /** Flushed keys must not come back with a restart, so the empty state is saved at once. */
  afterFlushAll(): void {
    if (this.isLoading) return;
    this.cancel();
    try {
      if (this.hasSavePoints) this.save();
    } catch {
      // The failure has been logged, and the flush itself has succeeded.
    }
  }

  /** Notes that the data is now what the file holds, so that no change is waiting to be saved. */
  countAsSaved(): void {
    this.changesAtLastSave = this.engine.keyspace.state.changes;
  }

  private get now(): number {
    return Math.floor(this.engine.clock.now() / 1000);
  }

  private get hasSavePoints(): boolean {
    return this.engine.config.values.save.length > 0;
  }

  private get isLoading(): boolean {
    return this.engine.service(Loading).active || !this.engine.service(Startup).finished;
  }

  private get unsavedChanges(): number {
    return this.engine.keyspace.state.changes - this.changesAtLastSave;
  }

  private aux(): AuxFields {
    const aux = {};
    this.describing.run(aux);
    return aux;
  }

  private async write(save: BackgroundSave, path: string): Promise<void> {
    const file = new lazyAtomicFile.AtomicFile(this.engine.service(Disk), path);
    const onProgress = (keysWritten: number): void => {
      save.keysWritten = keysWritten;
    };
    save.file = file;
    try {
      await lazySnapshot.takeSnapshot(this.engine, file, {
        aux: this.aux(),
        signal: save.cancellation.signal,
        onProgress,
      });
      await file.commit();
    } finally {
      file.discard();
    }
  }

  private succeed(changes: number): void {
    this.changesAtLastSave = changes;
    this.lastSaveAt = this.now;
    this.failuresInARow = 0;
    this.setFailed(false);
  }

  private setFailed(failed: boolean): void {
    const refuses = failed && this.hasSavePoints && this.engine.config.values['stop-writes-on-bgsave-error'];
    this.failed = failed;
    this.engine.service(DiskFaults).set('rdb', refuses ? REFUSAL : undefined);
  }

  private saveIfDue(): void {
    if (!this.background && (this.scheduled || this.isDue()) && !this.isLoading) void this.saveInBackground();
  }

  /** After a failure it tries again without waiting for a save point, because refused writes would never reach one. */
  private isDue(): boolean {
    if (!this.hasSavePoints) return false;
    if (this.failed) return this.now - this.lastAttemptAt > RETRY_SECONDS;
    const elapsed = this.now - this.lastSaveAt;
    return this.engine.config.values.save.some(
      ({ seconds, changes }) => elapsed > seconds && this.unsavedChanges >= changes,
    );
  }

  private saveForShutdown({ save = this.hasSavePoints, force }: ShutdownRequest): void {
    if (!save || this.isLoading) return;
    const { executor, logger } = this.engine;
    logger.notice('Saving the final RDB snapshot before exiting.');
    try {
      // Half of a script or a transaction must never reach the disk.
      if (executor.client?.wait) throw new Error('a script or MIGRATE is under way');
      this.save();
    } catch (error) {
      if (!force) throw error;
      logger.warning('Error trying to save the DB. Exit anyway.');
    }
  }

  private infoFields(): InfoFields {
    const { background } = this;
    const lastLoad = this.engine.service(LastLoad);
    return {
      current_fork_perc: (((background?.keysWritten ?? 0) * 100) / (background?.keysInAll || 1)).toFixed(2),
      current_save_keys_processed: background?.keysWritten ?? 0,
      current_save_keys_total: background?.keysInAll ?? 0,
      rdb_changes_since_last_save: this.unsavedChanges,
      rdb_bgsave_in_progress: Number(this.inProgress),
      rdb_last_save_time: this.lastSaveAt,
      rdb_last_bgsave_status: this.failed ? 'err' : 'ok',
      rdb_last_bgsave_time_sec: this.lastBackgroundSeconds,
      rdb_current_bgsave_time_sec: background?.seconds ?? -1,
      rdb_saves: this.saves,
      rdb_last_load_keys_expired: lastLoad.expiredKeys,
      rdb_last_load_keys_loaded: lastLoad.keys,
      ...(this.engine.dialect.has('8.4.0') && { rdb_saves_consecutive_failures: this.failuresInARow }),
    };
  }
}
