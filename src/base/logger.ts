import { escapeCharacter } from './quoting.ts';
import { wallClockMs } from './timers.ts';

export const LOG_LEVELS = ['debug', 'verbose', 'notice', 'warning', 'nothing'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

const MARKS = '.-*#';
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

function timestamp(): string {
  const date = new Date(wallClockMs());
  const day = `${String(date.getDate()).padStart(2, '0')} ${MONTHS[date.getMonth()]} ${date.getFullYear()}`;
  return `${day} ${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`;
}

/** Writes lines in the layout of Redis's log, which tools parse. A message is always one line. */
export class Logger {
  level: LogLevel = 'notice';
  /** `M` on a primary, `S` on a replica. */
  role: 'M' | 'S' = 'M';

  /** Without `write`, nothing is logged. */
  constructor(private readonly write?: (line: string) => void) {}

  log(level: Exclude<LogLevel, 'nothing'>, message: string): void {
    const rank = LOG_LEVELS.indexOf(level);
    if (!this.write || rank < LOG_LEVELS.indexOf(this.level)) return;
    const line = message.replace(/\p{Cc}/gu, escapeCharacter);
    this.write(`${process.pid}:${this.role} ${timestamp()} ${MARKS[rank]} ${line}\n`);
  }

  verbose(message: string): void {
    this.log('verbose', message);
  }

  notice(message: string): void {
    this.log('notice', message);
  }

  warning(message: string): void {
    this.log('warning', message);
  }
}
