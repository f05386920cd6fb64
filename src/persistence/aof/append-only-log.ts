import { messageOf } from '../../base/errors.ts';
import type { Engine } from '../../engine/engine.ts';
import type { ShutdownRequest } from '../../engine/hooks.ts';
import type { InfoFields } from '../../engine/info.ts';
import { Disk } from '../disk.ts';
import { Loading } from '../loading.ts';
import { Saver } from '../saver.ts';
import { Startup } from '../startup.ts';
import type { Appender } from './appender.ts';
import * as lazyAppender from './appender.ts';
import type { AofFolder } from './folder.ts';
import * as lazyFolder from './folder.ts';
import type { Increment } from './increment.ts';
import * as lazyIncrement from './increment.ts';
import * as lazyLoader from './loader.ts';
import type { Part } from './manifest.ts';
import * as lazyManifest from './manifest.ts';
import { AofProgress } from './progress.ts';
import type { Rewrite } from './rewrite.ts';
import * as lazyRewrite from './rewrite.ts';
import { RewriteSchedule } from './rewrite-schedule.ts';
import { AofWriters } from './writers.ts';

// The append-only file is a folder in the format of Redis 7: a base, which is a snapshot; increments, which hold the
// commands since; and a manifest that names the files which count. The difficulty is to replace a long log with a short
// one while writes go on, so that a crash at any moment leaves all of the data loadable.
//
// A rewrite therefore edits no old file. It opens a new increment, adds it to the manifest, and snapshots that
// same instant. Until the snapshot is complete, the old files and the new increment are the log. Then one atomic
// replacement of the manifest makes the snapshot and the new increment the log, and the old files are deleted. Turning
// `appendonly` on is a rewrite with no old log to fall back on, so the manifest names nothing new until its end.
//
// This file holds the states and the steps between them. `Appender` writes and syncs commands, `Rewrite` writes a base,
// `AofFolder` keeps the manifest, and `AofLoader` reads it all back.

/** `starting` lasts until the first base is complete. Until then the manifest names an older log, or there is none. */
type State = 'off' | 'starting' | 'on';

interface OpenLog {
  readonly folder: AofFolder;
  readonly appender: Appender;
  /** The increment that commands are appended to. */
  increment: Part;
  /** The size of the files that come before that increment. */
  earlierBytes: number;
}

/** A service that keeps the append-only file: it loads it, switches it on and off, and rewrites it. */
export class AppendOnlyLog {
  readonly schedule: RewriteSchedule;
  private state: State = 'off';
  private open: OpenLog | undefined = undefined;
  private rewrite: Rewrite | undefined = undefined;

  constructor(private readonly engine: Engine) {
    this.schedule = new RewriteSchedule(engine);
  }

  get rewriting(): boolean {
    return this.rewrite !== undefined;
  }

  /**
   * A base must not hold half a unit, nor data that a load is about to replace. A rewrite also waits for a running
   * save, so that the two do not compete for the disk.
   */
  get canRewrite(): boolean {
    const { engine } = this;
    return !engine.executor.nested && !engine.service(Loading).active && !engine.service(Saver).inProgress;
  }

  install(): void {
    const { config, hooks, info, keyspace, executor } = this.engine;
    const startup = this.engine.service(Startup);
    startup.register({ applies: () => config.values.appendonly, load: (signal) => this.load(signal) });
    startup.loaded.add(() => this.followConfig());
    config.onChange(['appendonly'], () => startup.finished && this.followConfig());
    // Outside a command, no logged command accounts for it: a replica has taken its primary's data.
    keyspace.events.flushed.add(() => executor.idle && this.state !== 'off' && this.startOver());
    hooks.tick.add(() => this.rewriteIfDue());
    hooks.shuttingDown.add((request) => this.prepareShutdown(request));
    hooks.stopping.add(() => this.stop());
    hooks.statsReset.add(() => {
      this.schedule.started = 0;
    });
    info.add('Persistence', () => this.infoFields());
  }

  /** Writes and fsyncs all that is logged, or throws. */
  sync(): void {
    this.open?.appender.sync();
  }

  /** Call it between units, with no rewrite in progress. It logs and throws a failure to start. */
  startRewrite(): void {
    this.schedule.requested = false;
    this.schedule.started++;
    try {
      void this.completeRewrite(this.beginRewrite());
    } catch (error) {
      this.failRewrite(error);
      throw error;
    }
    const progress = this.engine.service(AofProgress);
    progress.writesFirstBase = this.state === 'starting';
    if (progress.writesFirstBase) progress.advanced.run();
    this.engine.logger.notice('Background append only file rewriting started');
  }

  private get size(): number {
    return this.open ? this.open.earlierBytes + this.open.appender.file.size : 0;
  }

  private enter(state: State): void {
    const progress = this.engine.service(AofProgress);
    this.state = state;
    if (state === 'off') this.engine.service(AofWriters).stop();
    else this.engine.service(AofWriters).start();
    progress.usable = state === 'on';
    if (progress.usable) progress.advanced.run();
  }

  private async load(signal: AbortSignal): Promise<void> {
    const { engine } = this;
    const folder = new lazyFolder.AofFolder(engine);
    const paths = folder.dataFiles;
    if (paths.length === 0) {
      engine.logger.notice(`There is no append-only file in ${folder.path}: starting one`);
      await engine.service(Startup).loadSnapshotFile(signal);
      signal.throwIfAborted();
      return this.startAtOnce();
    }
    await new lazyLoader.AofLoader(engine, paths).load(signal);
    signal.throwIfAborted();
    // Replayed commands are no clients' work.
    engine.resetStats();
    engine.logger.notice(`DB loaded from append only file: ${engine.keyspace.keys} keys`);
    folder.upgrade();
    folder.removeLeftovers();
    this.enter('on');
    const last = lazyManifest.liveParts(folder.manifest).at(-1);
    if (last?.type === 'i')
      this.appendTo(folder, last, new lazyIncrement.Increment(engine.service(Disk), folder.pathOf(last)));
    else this.addIncrement(folder);
    this.schedule.baseSize = this.size;
  }

  private followConfig(): void {
    const wanted = this.engine.config.values.appendonly;
    if (wanted === (this.state !== 'off')) return;
    if (!wanted) return this.stop();
    this.startOver();
    if (this.canRewrite) this.startRewrite();
  }

  private startOver(): void {
    this.stop();
    this.enter('starting');
    this.schedule.requestNow();
  }

  private startAtOnce(): void {
    this.startOver();
    try {
      const rewrite = this.beginRewrite();
      rewrite.writeBaseSync();
      this.publish(rewrite);
      this.schedule.requested = false;
    } finally {
      this.endRewrite();
    }
  }

  private stop(): void {
    this.endRewrite();
    this.close();
    this.schedule.requested = false;
    this.enter('off');
  }

  private close(): void {
    const { open } = this;
    this.open = undefined;
    open?.appender.close();
    open?.folder.removeIfUnlisted(open.increment);
  }

  private addIncrement(folder: AofFolder): void {
    this.sync();
    const part = folder.nextPart('i');
    const file = new lazyIncrement.Increment(this.engine.service(Disk), folder.pathOf(part));
    try {
      if (this.state === 'on') folder.save([...folder.manifest, part]);
    } catch (error) {
      file.close();
      folder.removeIfUnlisted(part);
      throw error;
    }
    this.appendTo(folder, part, file);
  }

  private appendTo(folder: AofFolder, increment: Part, file: Increment): void {
    const { engine, schedule } = this;
    this.open?.appender.switchTo(file);
    const appender =
      this.open?.appender ??
      new lazyAppender.Appender(engine, file, {
        pausesSync: () =>
          engine.config.values['no-appendfsync-on-rewrite'] && (this.rewriting || engine.service(Saver).inProgress),
        doubtFile: () => schedule.requestNow(),
      }).start();
    const earlier = lazyManifest.liveParts(folder.manifest).filter(({ name }) => name !== increment.name);
    this.open = { folder, appender, increment, earlierBytes: folder.bytesIn(earlier) };
  }

  private rewriteIfDue(): void {
    if (this.rewriting || !this.schedule.isDue(this.size) || !this.engine.executor.idle || !this.canRewrite) return;
    try {
      this.startRewrite();
    } catch {
      // It is in the log and in INFO, and the schedule says when to try again.
    }
  }

  private beginRewrite(): Rewrite {
    const folder = this.open?.folder ?? new lazyFolder.AofFolder(this.engine);
    this.rewrite = new lazyRewrite.Rewrite(this.engine, folder);
    if (this.state !== 'off') this.addIncrement(folder);
    return this.rewrite;
  }

  private async completeRewrite(rewrite: Rewrite): Promise<void> {
    try {
      await rewrite.writeBase();
      if (this.rewrite !== rewrite) return;
      this.publish(rewrite);
    } catch (error) {
      if (this.rewrite === rewrite) this.failRewrite(error);
      return;
    }
    this.schedule.lastSeconds = rewrite.seconds;
    this.endRewrite();
    this.engine.logger.notice('Background AOF rewrite finished successfully');
  }

  private publish(rewrite: Rewrite): void {
    const { open, schedule } = this;
    if (this.state === 'starting') this.sync();
    rewrite.publish(open?.increment);
    schedule.failuresInARow = 0;
    if (!open) return;
    open.earlierBytes = open.folder.bytesIn(open.folder.manifest.filter(({ type }) => type === 'b'));
    schedule.baseSize = this.size;
    this.enter('on');
  }

  private failRewrite(error: unknown): void {
    this.engine.logger.warning(`Background AOF rewrite failed: ${messageOf(error)}`);
    this.endRewrite();
    this.schedule.noteFailure();
    if (this.state !== 'starting') return;
    this.close();
    this.schedule.requested = true;
  }

  private endRewrite(): void {
    this.rewrite?.release();
    this.rewrite = undefined;
    this.engine.service(AofProgress).writesFirstBase = false;
  }

  /** A log that is still starting would come back without the data, so it is completed first. */
  private prepareShutdown({ force }: ShutdownRequest): void {
    const { executor, logger } = this.engine;
    try {
      if (this.state !== 'starting') return this.sync();
      if (executor.client?.wait) throw new Error('a script is under way');
      this.startAtOnce();
    } catch (error) {
      logger.warning(`Cannot complete the append-only file: ${messageOf(error)}`);
      if (this.state === 'starting' && !executor.client?.wait) this.startOver();
      if (!force) throw error;
    }
  }

  private infoFields(): InfoFields {
    const { schedule, open } = this;
    const always = {
      aof_enabled: Number(this.state !== 'off'),
      aof_rewrite_in_progress: Number(this.rewriting),
      aof_rewrite_scheduled: Number(schedule.requested),
      aof_last_rewrite_time_sec: schedule.lastSeconds,
      aof_current_rewrite_time_sec: this.rewrite?.seconds ?? -1,
      aof_last_bgrewrite_status: schedule.failuresInARow > 0 ? 'err' : 'ok',
      aof_rewrites: schedule.started,
      aof_rewrites_consecutive_failures: schedule.failuresInARow,
      aof_last_write_status: open?.appender.failed ? 'err' : 'ok',
    };
    if (this.state === 'off') return always;
    return {
      ...always,
      aof_current_size: this.size,
      aof_base_size: schedule.baseSize,
      aof_pending_rewrite: Number(schedule.requested),
      aof_buffer_length: open?.appender.file.pendingBytes ?? 0,
      aof_pending_bio_fsync: Number(open?.appender.file.syncing !== undefined),
    };
  }
}
