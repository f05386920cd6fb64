import { fork } from 'node:child_process';
import { once } from 'node:events';
import { messageOf, RespiteError } from '../base/errors.ts';
import { configFromStatements, type Statement } from '../engine/config/startup.ts';
import { print } from './log.ts';
import { serve } from './serve.ts';

// Node cannot fork itself, so the program starts a second copy and hands it the configuration.

const DAEMON_VARIABLE = 'RESPITE_DAEMON';

interface Order {
  readonly statements: readonly Statement[];
  readonly file: string | undefined;
}

interface Report {
  readonly error?: string;
  /** For whoever started the daemon. */
  readonly notice?: string;
}

export const isDaemon = (): boolean => process.env[DAEMON_VARIABLE] === '1' && process.send !== undefined;

/** Resolves once the daemon is ready, so that the exit status tells a script whether it is. */
export async function startDaemon(order: Order): Promise<void> {
  const daemon = fork(process.argv[1], [], {
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    env: { ...process.env, [DAEMON_VARIABLE]: '1' },
  });
  daemon.send(order);
  const { error, notice = '' } = await new Promise<Report>((resolve, reject) => {
    daemon.once('message', resolve).once('error', reject);
    daemon.once('disconnect', () => resolve({ error: 'the server stopped before it was ready' }));
  });
  if (daemon.connected) daemon.disconnect();
  daemon.unref();
  if (error !== undefined) throw new RespiteError(error);
  print(notice);
}

export async function serveAsDaemon(): Promise<void> {
  const [{ statements, file }] = (await once(process, 'message')) as [Order];
  // The callback keeps a parent that has gone from raising an error here.
  const report = (message: Report): void => void process.send?.(message, undefined, {}, () => {});
  try {
    const config = configFromStatements(statements);
    config.file = file;
    await serve(config, (notice) => report({ notice }));
  } catch (error) {
    process.exitCode = 1;
    report({ error: messageOf(error) });
  }
}
