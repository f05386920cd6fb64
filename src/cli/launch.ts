import { resolve } from 'node:path';
import { expandIncludes, parseStatements } from '../engine/config/file/statements.ts';
import { readFileText } from '../engine/config/file/text.ts';
import { configFromStatements, type Statement } from '../engine/config/startup.ts';
import { startDaemon } from './daemon.ts';
import { serve } from './serve.ts';

/** Runs a server from its defaults, a file if there is one, and the flags. Each overrides those before it. */
export async function launch(
  defaults: readonly Statement[],
  file: string | undefined,
  flags: readonly Statement[],
): Promise<void> {
  const fromFile = file === undefined ? [] : parseStatements(readFileText(file), file === '-' ? 'stdin' : file);
  const statements = expandIncludes([...defaults, ...fromFile, ...flags]);
  const config = configFromStatements(statements);
  config.file = file === undefined || file === '-' ? undefined : resolve(file);
  await (config.values.daemonize ? startDaemon({ statements, file: config.file }) : serve(config));
}
