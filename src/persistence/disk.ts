import fs from 'node:fs';
import { promisify } from 'node:util';

const read = promisify(fs.read);
const write = promisify(fs.write);
const fsync = promisify(fs.fsync);

const READ_BYTES = 256 * 1024;

/**
 * The system calls behind every data file. It is a service so that a test can replace a method to inject ENOSPC, EIO or
 * a short write. Files are descriptors, so that one file can be used both in the background and at once.
 */
export class Disk {
  open(path: string, flags: 'r' | 'r+' | 'a' | 'w' | 'wx'): number {
    return fs.openSync(path, flags);
  }

  close(fd: number): void {
    fs.closeSync(fd);
  }

  /** Closes a file without waiting, because closing a deleted one frees its blocks, which is slow if it is large. */
  closeInBackground(fd: number): void {
    fs.close(fd, () => {});
  }

  /** Undefined if there is no such file. */
  stat(path: string): fs.Stats | undefined {
    return fs.statSync(path, { throwIfNoEntry: false });
  }

  async read(fd: number, into: Buffer, position: number): Promise<number> {
    return (await read(fd, into, 0, into.length, position)).bytesRead;
  }

  readSync(fd: number, into: Buffer, position: number): number {
    return fs.readSync(fd, into, 0, into.length, position);
  }

  /** Returns how many of the bytes it took, which may be fewer than all: see `writeAll`. */
  async write(fd: number, bytes: Buffer): Promise<number> {
    return (await write(fd, bytes)).bytesWritten;
  }

  writeSync(fd: number, bytes: Buffer): number {
    return fs.writeSync(fd, bytes);
  }

  fsync(fd: number): Promise<void> {
    return fsync(fd);
  }

  fsyncSync(fd: number): void {
    fs.fsyncSync(fd);
  }

  truncate(fd: number, length: number): void {
    fs.ftruncateSync(fd, length);
  }

  rename(from: string, to: string): void {
    fs.renameSync(from, to);
  }

  /** A missing file is no error. */
  remove(path: string): void {
    fs.rmSync(path, { force: true });
  }

  makeFolder(path: string): void {
    fs.mkdirSync(path, { recursive: true });
  }

  list(folder: string): string[] {
    return fs.readdirSync(folder);
  }

  async writeAll(fd: number, bytes: Buffer): Promise<void> {
    for (let at = 0; at < bytes.length; ) at += progress(await this.write(fd, bytes.subarray(at)));
  }

  writeAllSync(fd: number, bytes: Buffer): void {
    for (let at = 0; at < bytes.length; ) at += progress(this.writeSync(fd, bytes.subarray(at)));
  }

  /** Makes the folder's names durable. Windows has no such call, and needs none. */
  async fsyncFolder(folder: string): Promise<void> {
    if (process.platform === 'win32') return;
    const fd = this.open(folder, 'r');
    try {
      await this.fsync(fd).catch(unlessUnsupported);
    } finally {
      this.close(fd);
    }
  }

  fsyncFolderSync(folder: string): void {
    if (process.platform === 'win32') return;
    const fd = this.open(folder, 'r');
    try {
      this.fsyncSync(fd);
    } catch (error) {
      unlessUnsupported(error);
    } finally {
      this.close(fd);
    }
  }

  /** A file's bytes from `start` on. Each chunk is borrowed until the next is asked for. */
  async *chunks(path: string, start = 0): AsyncGenerator<Buffer> {
    const fd = this.open(path, 'r');
    try {
      const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
      for (let position = start; ; ) {
        const length = await this.read(fd, buffer, position);
        if (length === 0) return;
        position += length;
        yield buffer.subarray(0, length);
      }
    } finally {
      this.close(fd);
    }
  }

  *chunksSync(path: string, start = 0): Generator<Buffer> {
    const fd = this.open(path, 'r');
    try {
      const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
      for (let position = start; ; ) {
        const length = this.readSync(fd, buffer, position);
        if (length === 0) return;
        position += length;
        yield buffer.subarray(0, length);
      }
    } finally {
      this.close(fd);
    }
  }
}

function progress(written: number): number {
  if (written === 0) throw new Error('the disk takes no more bytes');
  return written;
}

/** Throws the error, unless it only says that this file system cannot sync a folder. */
function unlessUnsupported(error: unknown): void {
  if (!['EINVAL', 'EBADF'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
}
