import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';

/** The gate of a command that a parameter must turn on, for all clients or for local ones. */
export function ensureEnabled(
  { client, engine }: Call,
  name: string,
  parameter: 'enable-debug-command' | 'enable-module-command',
): void {
  const allowed = engine.config.values[parameter];
  if (allowed === 'yes' || (allowed === 'local' && client.link.local)) return;
  throw new ReplyError(
    `ERR ${name} command not allowed. If the ${parameter} option is set to "local", you can run it from a local ` +
      'connection, otherwise you need to set this option in the configuration file, and then restart the server.',
  );
}
