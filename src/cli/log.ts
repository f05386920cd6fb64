import { appendFileSync, writeSync } from 'node:fs';
import { ConfigurationError } from '../base/errors.ts';
import { Logger } from '../base/logger.ts';
import type { Config } from '../engine/config/config.ts';
import { systemMessageOf } from '../engine/config/system-message.ts';

const STANDARD_OUTPUT = 1;

/** Writes to the standard output, whatever `logfile` says. */
export function print(text: string): void {
  try {
    if (text !== '') writeSync(STANDARD_OUTPUT, text);
  } catch {
    // Nobody is reading.
  }
}

export function openLog(config: Config): Logger {
  const { logfile } = config.values;
  const write =
    logfile === '' ? (line: string) => writeSync(STANDARD_OUTPUT, line) : appenderTo(config.resolvePath(logfile));
  return new Logger((line) => {
    try {
      write(line);
    } catch {
      // A closed pipe or a full disk costs the line, not the data that the server holds.
    }
  });
}

/** The file is opened for each line, so it can be rotated without a signal. */
function appenderTo(path: string): (line: string) => void {
  try {
    appendFileSync(path, '');
  } catch (cause) {
    throw new ConfigurationError(`cannot open the log file ${path}: ${systemMessageOf(cause)}`, { cause });
  }
  return (line) => appendFileSync(path, line);
}
