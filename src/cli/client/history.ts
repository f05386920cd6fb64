import { appendFileSync, closeSync, fchmodSync, fstatSync, ftruncateSync, openSync, readSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { reasonOf } from './failure.ts';
import { utf16EncodingOf } from './input.ts';
import { carriesSecret } from './secrets.ts';

export const HISTORY_LINES = 1000;
const LONGEST_LINE = 4096;
/** Room for the most lines at their longest, in UTF-8. */
const MAX_FILE_BYTES = 16 * 2 ** 20;
const OWNER_ONLY = 0o600;

export const historyPath = (env: NodeJS.ProcessEnv): string =>
  env.REDISCLI_HISTFILE || join(homedir(), '.respite_history');

export const belongsInHistory = (line: string): boolean =>
  line.trim() !== '' && line.length <= LONGEST_LINE && !carriesSecret(line);

/** Lines are appended one by one, so several prompts can share the file. The prompt works without it too. */
export class HistoryFile {
  private usable = true;

  constructor(
    private readonly path: string,
    private readonly complain: (text: string) => void,
  ) {}

  /**
   * The latest lines, the oldest first. A file that has grown to twice as many is cut down to them. One that an editor
   * has saved as UTF-16, or without its last newline, is made fit to append to.
   */
  load(): string[] {
    let latest: string[] = [];
    this.use((fd, size) => {
      const bytes = Buffer.alloc(Math.min(size, MAX_FILE_BYTES));
      const length = readSync(fd, bytes, 0, bytes.length, size - bytes.length);
      const utf16 = utf16EncodingOf(bytes);
      const lines = new TextDecoder(utf16).decode(bytes.subarray(0, length)).split(/\r\n?|\n/);
      latest = lines.filter(belongsInHistory).slice(-HISTORY_LINES);
      if (utf16 || lines.length > 2 * HISTORY_LINES) {
        ftruncateSync(fd);
        appendFileSync(fd, latest.map((line) => `${line}\n`).join(''));
      } else if (lines.at(-1) !== '') appendFileSync(fd, '\n');
    });
    return latest;
  }

  append(line: string): void {
    this.use((fd) => appendFileSync(fd, `${line}\n`));
  }

  private use(work: (fd: number, size: number) => void): void {
    if (!this.usable) return;
    let fd: number | undefined;
    try {
      fd = openSync(this.path, 'a+', OWNER_ONLY);
      const stats = fstatSync(fd);
      // The mode of /dev/null is not ours to change.
      if (!stats.isFile()) return;
      fchmodSync(fd, OWNER_ONLY);
      work(fd, stats.size);
    } catch (error) {
      this.usable = false;
      this.complain(`The history is not saved in ${this.path}: ${reasonOf(error)}`);
    } finally {
      if (fd !== undefined) closeSync(fd);
    }
  }
}
