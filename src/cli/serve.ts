import type { Config } from '../engine/config/config.ts';
import { Server } from '../server/server.ts';
import { consoleNotice } from './console-address.ts';
import { openLog, print } from './log.ts';
import { keepPidFile } from './pid-file.ts';
import { onStopSignal, shutDown } from './signals.ts';

/** Runs a server as this process's whole job, and ends the process when it stops. */
export async function serve(config: Config, onReady: (notice: string) => void = print): Promise<void> {
  const logger = openLog(config);
  const server = Server.create({ config, logger });
  onStopSignal(process, (signal) => shutDown(server.engine, signal));
  if (config.values.pidfile !== '') keepPidFile(server.engine, config.resolvePath(config.values.pidfile));
  await server.start();
  onReady(consoleNotice(server.engine));
  await server.stopped;
  logger.notice('Respite has stopped');
  process.exit(0);
}
