import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import { FaultGate } from '../../faults/fault-gate.ts';

/** It is Respite's own, and is there whichever release is emulated. */
export const SINCE = '1.0.0';

export const CONTROL_FLAGS = ['admin', 'noscript', 'loading', 'stale', 'no_multi'] as const;

export function ensureAllowed({ engine, client }: Call): void {
  if (engine.config.values['enable-control-command'] === 'local' && !client.link.local) {
    throw new ReplyError('ERR RESPITE is allowed only from this host, because enable-control-command is local');
  }
}

/** A subcommand of RESPITE. It answers OK. */
export function control(name: string, summary: string, syntax: string, run: (call: Call) => void): CommandDefinition {
  return command({
    name: `RESPITE ${name}`,
    summary,
    since: SINCE,
    flags: CONTROL_FLAGS,
    syntax,
    run(call) {
      const { engine, client, reply } = call;
      ensureAllowed(call);
      run(call);
      // The command may have begun an outage itself.
      engine.service(FaultGate).admitReplyTo(client);
      reply.ok();
    },
  });
}
