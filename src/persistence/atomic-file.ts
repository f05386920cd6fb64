import { dirname, extname, join } from 'node:path';
import type { Disk } from './disk.ts';

/**
 * A file that takes the place of `path` whole or not at all: it is written under another name, synced, and renamed, and
 * then its folder is synced. Call `discard` in the end, whatever happened.
 */
export class AtomicFile {
  private readonly temporaryPath: string;
  private readonly fd: number;
  private discarded = false;
  private renamed = false;
  /**
   * The latest background call. The descriptor must stay open until it ends, or its number could be reused for another
   * file.
   */
  private busy: Promise<void> | undefined = undefined;

  constructor(
    private readonly disk: Disk,
    readonly path: string,
  ) {
    this.temporaryPath = join(dirname(path), `temp-${process.pid}-${process.hrtime.bigint()}${extname(path)}`);
    this.fd = disk.open(this.temporaryPath, 'wx');
  }

  /** Wait for one write to finish before starting the next. */
  async write(bytes: Buffer): Promise<void> {
    this.expectOpen();
    this.busy = this.disk.writeAll(this.fd, bytes);
    await this.busy;
  }

  writeSync(bytes: Buffer): void {
    this.expectOpen();
    this.disk.writeAllSync(this.fd, bytes);
  }

  async commit(): Promise<void> {
    this.expectOpen();
    this.busy = this.disk.fsync(this.fd);
    await this.busy;
    this.rename();
    await this.disk.fsyncFolder(dirname(this.path));
  }

  commitSync(): void {
    this.expectOpen();
    this.disk.fsyncSync(this.fd);
    this.rename();
    this.disk.fsyncFolderSync(dirname(this.path));
  }

  /** Closes it and, unless it was committed, deletes it. From now on it cannot replace anything. It never throws. */
  discard(): void {
    if (this.discarded) return;
    this.discarded = true;
    try {
      if (!this.renamed) this.disk.remove(this.temporaryPath);
    } catch {
      // A leftover harms nothing, and the failure that led here is the one to report.
    }
    const close = (): void => this.disk.closeInBackground(this.fd);
    if (this.busy) this.busy.then(close, close);
    else close();
  }

  /**
   * The rename is synchronous. In the background it could land after a later save's, and put older data in its place.
   */
  private rename(): void {
    this.expectOpen();
    const old = this.holdOldFile();
    try {
      this.disk.rename(this.temporaryPath, this.path);
      this.renamed = true;
    } finally {
      if (old !== undefined) this.disk.closeInBackground(old);
    }
  }

  /**
   * Opens the file that is about to be replaced, so that the rename need not wait for its blocks to be freed. Not on
   * Windows, which would then refuse the rename.
   */
  private holdOldFile(): number | undefined {
    try {
      return process.platform !== 'win32' && this.disk.stat(this.path)?.isFile()
        ? this.disk.open(this.path, 'r')
        : undefined;
    } catch {
      return undefined;
    }
  }

  private expectOpen(): void {
    if (this.discarded) throw new Error(`the new ${this.path} was discarded`);
  }
}

/** Replaces a file atomically with what `fill` writes. */
export function replaceFileSync(disk: Disk, path: string, fill: (write: (bytes: Buffer) => void) => void): void {
  const file = new AtomicFile(disk, path);
  try {
    fill((bytes) => file.writeSync(bytes));
    file.commitSync();
  } finally {
    file.discard();
  }
}
