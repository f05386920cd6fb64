import { messageOf } from '../../base/errors.ts';
import type { Engine } from '../../engine/engine.ts';
import { HEADER_BYTES } from '../../rdb/versions.ts';
import { replaceFileSync } from '../atomic-file.ts';
import { Disk } from '../disk.ts';
import { DataFileError, loadRdb, loadRdbSync } from '../load.ts';
import { Loading } from '../loading.ts';
import { sleep } from '../pauses.ts';
import { cutFile } from './increment.ts';
import { Replay } from './replay.ts';

const RDB_SIGNATURE = /^(REDIS|VALKEY)/;

interface LogFile {
  readonly path: string;
  readonly size: number;
  readonly startsWithRdb: boolean;
  readonly isLast: boolean;
}

/** Loads the files of a log, in order, into an empty server. Damage is a DataFileError, and changes no file. */
export class AofLoader {
  private readonly disk: Disk;
  private readonly files: LogFile[];

  constructor(
    private readonly engine: Engine,
    paths: readonly string[],
  ) {
    this.disk = engine.service(Disk);
    this.files = paths.map((path, index) => {
      const stats = this.disk.stat(path);
      if (!stats?.isFile()) throw new DataFileError(path, 0, 'the manifest names this file, but it is missing');
      const startsWithRdb = index === 0 && this.hasSignature(path);
      return { path, size: stats.size, startsWithRdb, isLast: index === paths.length - 1 };
    });
  }

  async load(signal: AbortSignal): Promise<void> {
    const { engine, disk } = this;
    engine.service(Loading).begin(this.files.reduce((sum, { size }) => sum + size, 0));
    for (const file of this.files) {
      const options = { name: file.path, keepsExpired: true, signal };
      const start = file.startsWithRdb ? (await loadRdb(engine, disk.chunks(file.path), options)).bytes : 0;
      await this.replay(file, start, signal);
    }
  }

  /** Like `load`, but it finishes before it returns. */
  loadSync(): void {
    const { engine, disk } = this;
    for (const file of this.files) {
      const options = { name: file.path, keepsExpired: true };
      const start = file.startsWithRdb ? loadRdbSync(engine, disk.chunksSync(file.path), options).bytes : 0;
      const replay = new Replay(engine, file.path, start);
      try {
        for (const chunk of disk.chunksSync(file.path, start)) {
          replay.feed(chunk);
          replay.run();
        }
        if (replay.appliedUpTo < file.size) throw new DataFileError(file.path, replay.appliedUpTo, 'it ends too early');
      } finally {
        replay.close();
      }
    }
  }

  private async replay(file: LogFile, start: number, signal: AbortSignal): Promise<void> {
    const replay = new Replay(this.engine, file.path, start);
    try {
      for await (const chunk of this.disk.chunks(file.path, start)) {
        signal.throwIfAborted();
        replay.feed(chunk);
        for (replay.run(); replay.paused; replay.run()) {
          await sleep(1, signal);
          signal.throwIfAborted();
        }
        this.engine.service(Loading).advance(chunk.length);
      }
      if (replay.appliedUpTo < file.size) this.cutTail(file, replay.appliedUpTo);
    } finally {
      replay.close();
    }
  }

  private cutTail({ path, size, isLast }: LogFile, offset: number): void {
    const { config, logger } = this.engine;
    const torn = 'it ends in the middle of a command or transaction';
    if (!isLast) throw new DataFileError(path, offset, `${torn}, and is not the last file`);
    if (!config.values['aof-load-truncated']) {
      throw new DataFileError(path, offset, `${torn}; "aof-load-truncated yes" would cut that off`);
    }
    const copy = this.keepTail(path, offset);
    cutFile(this.disk, path, offset);
    logger.warning(`Cut ${size - offset} bytes off ${path} at offset ${offset}, as ${torn}. ${copy}`);
  }

  /**
   * Saves a copy of the tail that is about to be cut off. A damaged length looks just like a torn end, and then the
   * tail holds good commands.
   */
  private keepTail(path: string, offset: number): string {
    try {
      replaceFileSync(this.disk, `${path}.torn`, (write) => {
        for (const chunk of this.disk.chunksSync(path, offset)) write(chunk);
      });
      return `They are kept in ${path}.torn`;
    } catch (error) {
      return `They could not be kept: ${messageOf(error)}`;
    }
  }

  private hasSignature(path: string): boolean {
    const [first] = this.disk.chunksSync(path);
    return RDB_SIGNATURE.test(first?.toString('latin1', 0, HEADER_BYTES) ?? '');
  }
}
