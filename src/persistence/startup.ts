import { Hook } from '../base/hook.ts';
import { monotonicMs } from '../base/timers.ts';
import type { Engine } from '../engine/engine.ts';
import { Disk } from './disk.ts';
import type { LoadResult } from './load.ts';
import * as lazyLoad from './load.ts';
import { Loading } from './loading.ts';

/** Something that a server can start from in place of its snapshot file. */
export interface DataSource {
  /** Asked once, when the server starts: whether to load from this source. */
  applies(): boolean;
  /** Runs while clients get LOADING. A rejection stops the start. `signal` says that the server is stopping. */
  load(signal: AbortSignal): Promise<void>;
}

export const snapshotPath = ({ config }: Engine): string => config.resolvePath(config.values.dbfilename);

/** A service that decides what a starting server loads: the first source that applies, or else the snapshot file. */
export class Startup {
  /**
   * Runs once the data is in, before any client sees it. It gets the result if the data came from the snapshot file.
   */
  readonly loaded = new Hook<[snapshot: LoadResult | undefined]>();
  /** True once the data is loaded. A save before that would replace the file with less than it holds. */
  finished = false;
  private readonly sources: DataSource[] = [];

  constructor(private readonly engine: Engine) {}

  register(source: DataSource): void {
    this.sources.push(source);
  }

  /** Clients get LOADING from now on, as the first listener opens before the load begins. */
  install(): void {
    const { hooks } = this.engine;
    const stopping = new AbortController();
    let work = Promise.resolve();
    this.engine.service(Loading).begin();
    hooks.starting.add((waitFor) => {
      work = this.load(stopping.signal);
      waitFor(work);
    });
    hooks.stopping.add((waitFor) => {
      stopping.abort();
      waitFor(work.catch(() => {}));
    });
  }

  /** Loads the snapshot file, for a source that finds no files of its own. Returns undefined if there is none. */
  async loadSnapshotFile(signal: AbortSignal): Promise<LoadResult | undefined> {
    const { engine } = this;
    const disk = engine.service(Disk);
    const name = snapshotPath(engine);
    const size = disk.stat(name)?.size;
    if (size === undefined) return undefined;
    const startedAt = monotonicMs();
    engine.service(Loading).begin(size);
    engine.logger.notice(`Loading ${name}, ${size} bytes`);
    const keepsExpired = engine.config.values.replicaof !== undefined;
    const result = await lazyLoad.loadRdb(engine, disk.chunks(name), { name, signal, keepsExpired });
    engine.logger.notice(`Done loading RDB, keys loaded: ${result.keys}, keys expired: ${result.expiredKeys}.`);
    engine.logger.notice(`DB loaded from disk: ${((monotonicMs() - startedAt) / 1000).toFixed(3)} seconds`);
    return result;
  }

  private async load(signal: AbortSignal): Promise<void> {
    const source = this.sources.find((each) => each.applies());
    let snapshot: LoadResult | undefined;
    try {
      if (source) await source.load(signal);
      else snapshot = await this.loadSnapshotFile(signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    if (signal.aborted) return;
    this.finished = true;
    this.engine.service(Loading).end();
    this.loaded.run(snapshot);
  }
}
