import { messageOf } from '../base/errors.ts';
import type { Engine } from '../engine/engine.ts';

const OPTIONS_OF = { SIGINT: 'shutdown-on-sigint', SIGTERM: 'shutdown-on-sigterm' } as const;

function shutDown(engine: Engine, signal: keyof typeof OPTIONS_OF): void {
  const options = engine.config.values[OPTIONS_OF[signal]];
  const save = options.includes('save') || (options.includes('nosave') ? false : undefined);
  engine.logger.warning(`Received ${signal}, shutting down`);
  try {
    engine.shutdown({ save, force: options.includes('force') });
  } catch (error) {
    engine.logger.warning(`Cannot shut down, and goes on serving: ${messageOf(error)}`);
  }
}

export function handleSignals(engine: Engine): void {
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => shutDown(engine, signal));
  // As in Redis: a closed terminal or a log rotation must not cost the data.
  process.on('SIGHUP', () => {});
}
