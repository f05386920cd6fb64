import type { LoggedCommand } from '../../engine/write-log.ts';
import { Args } from '../../resp/args.ts';
import { OutputBuffer } from '../../resp/output-buffer.ts';
import type { Disk } from '../disk.ts';

const ASTERISK = 42;

export function cutFile(disk: Disk, path: string, length: number): void {
  // Windows cannot cut a file through a descriptor that appends.
  const fd = disk.open(path, 'r+');
  try {
    disk.truncate(fd, length);
    disk.fsyncSync(fd);
  } finally {
    disk.close(fd);
  }
}

/** The file that commands are appended to. */
export class Increment {
  /** The length of the file, which ends with a whole unit. */
  size: number;
  /** The background fsync that is under way. */
  syncing: Promise<void> | undefined = undefined;
  private readonly fd: number;
  private readonly output = new OutputBuffer();
  /** Bytes that were taken from `output`. They are kept until the disk has accepted all of them. */
  private unwritten: Buffer[] = [];
  private unwrittenBytes = 0;
  /** True if a failed write may have left bytes in the file after `size`. */
  private torn = false;
  private db = -1;
  private second = -1;

  constructor(
    private readonly disk: Disk,
    readonly path: string,
  ) {
    this.size = disk.stat(path)?.size ?? 0;
    this.fd = disk.open(path, 'a');
  }

  get pendingBytes(): number {
    return this.output.length + this.unwrittenBytes;
  }

  noteTime(second: number): void {
    if (second > this.second) this.output.text(`#TS:${second}\r\n`);
    this.second = second;
  }

  add(unit: readonly LoggedCommand[]): void {
    this.select(unit[0].db);
    if (unit.length > 1) this.output.text('*1\r\n$5\r\nMULTI\r\n');
    for (const { db, args } of unit) {
      this.select(db);
      this.encode(args);
    }
    if (unit.length > 1) this.output.text('*1\r\n$4\r\nEXEC\r\n');
  }

  /**
   * Writes all that is pending or, throwing, none of it. After a failed fsync the system may drop the bytes and report
   * success the next time, so those are written again too.
   */
  write(syncs: boolean): void {
    if (this.output.length > 0) {
      this.unwrittenBytes += this.output.length;
      this.unwritten.push(this.output.take());
    }
    if (this.torn) this.cutBack();
    try {
      for (const bytes of this.unwritten) this.disk.writeAllSync(this.fd, bytes);
      if (syncs) this.disk.fsyncSync(this.fd);
    } catch (error) {
      this.torn = true;
      this.cutBack();
      throw error;
    }
    this.size += this.unwrittenBytes;
    this.unwritten = [];
    this.unwrittenBytes = 0;
  }

  syncInBackground(): Promise<void> {
    this.syncing = this.disk.fsync(this.fd).finally(() => {
      this.syncing = undefined;
    });
    return this.syncing;
  }

  /**
   * The descriptor is closed only after a background fsync, because its number could otherwise be reused for another
   * file.
   */
  close(): void {
    const close = (): void => this.disk.closeInBackground(this.fd);
    if (this.syncing) this.syncing.then(close, close);
    else close();
  }

  private cutBack(): void {
    if (this.disk.stat(this.path)?.size !== this.size) cutFile(this.disk, this.path, this.size);
    this.torn = false;
  }

  /** A negative number says that the command concerns no database. */
  private select(db: number): void {
    if (db === this.db || db < 0) return;
    this.db = db;
    this.encode(Args.from(['SELECT', db]));
  }

  private encode({ words, count }: Args): void {
    this.output.header(ASTERISK, count);
    for (let i = 0; i < count; i++) this.output.bulk(words[i]);
  }
}
