import type { EventEmitter } from 'node:events';
import { messageOf } from '../base/errors.ts';
import type { Engine } from '../engine/engine.ts';

// Windows has no signals. Node reports three events of the console under these names, and Windows sends each to every
// process of that console: Ctrl+C, Ctrl+Break, and the closing of the window, some seconds after which it kills them.
const CONSOLE_EVENTS = ['SIGINT', 'SIGBREAK', 'SIGHUP'] as const;

/** The process that receives the signals. */
type Host = Pick<EventEmitter, 'on'> & { readonly platform: NodeJS.Platform };

/** Calls `stop` for each signal that asks a server to shut down. */
export function onStopSignal(host: Host, stop: (signal: NodeJS.Signals) => void): void {
  const isWindows = host.platform === 'win32';
  for (const signal of isWindows ? CONSOLE_EVENTS : (['SIGINT', 'SIGTERM'] as const))
    host.on(signal, () => stop(signal));
  // As in Redis: a closed terminal or a log rotation must not cost the data.
  if (!isWindows) host.on('SIGHUP', () => {});
}

/** Lets the child decide what a signal means, and keeps this process alive until it has. */
export function leaveSignalsTo(host: Host, child: { kill(signal: NodeJS.Signals): void }): void {
  // On Windows the child has had the event already, and `kill` would end it before it could clean up.
  if (host.platform === 'win32') for (const signal of CONSOLE_EVENTS) host.on(signal, () => {});
  else for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) host.on(signal, () => child.kill(signal));
}

/** A server that cannot save goes on serving. */
export function shutDown(engine: Engine, signal: NodeJS.Signals): void {
  const options = engine.config.values[signal === 'SIGINT' ? 'shutdown-on-sigint' : 'shutdown-on-sigterm'];
  const save = options.includes('save') || (options.includes('nosave') ? false : undefined);
  engine.logger.warning(`Received ${signal}, shutting down`);
  try {
    engine.shutdown({ save, force: options.includes('force') });
  } catch (error) {
    engine.logger.warning(`Cannot shut down, and goes on serving: ${messageOf(error)}`);
  }
}
