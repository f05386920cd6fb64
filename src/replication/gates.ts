import { ReplyError } from '../base/errors.ts';
import type { Call } from '../engine/call.ts';
import type { Command } from '../engine/command.ts';
import type { Engine } from '../engine/engine.ts';
import { runsAny } from '../engine/gates.ts';
import type { LinkState } from './primary-link.ts';
import { Replicas } from './replicas.ts';

const writes = (command: Command): boolean => command.has('write');
const needsFreshData = (command: Command): boolean => !command.has('stale');

function readOnlyGate(call: Call): undefined {
  if (runsAny(call, writes)) throw new ReplyError("READONLY You can't write against a read only replica.");
}

function staleGate(call: Call): undefined {
  if (!runsAny(call, needsFreshData)) return;
  throw new ReplyError("MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.");
}

function replicasGate(call: Call): undefined {
  const { engine } = call;
  if (!runsAny(call, writes) || engine.service(Replicas).inStep >= engine.config.values['min-replicas-to-write'])
    return;
  throw new ReplyError('NOREPLICAS Not enough good replicas to write.');
}

export const countsReplicas = ({ config: { values } }: Engine): boolean =>
  values['min-replicas-to-write'] > 0 && values['min-replicas-max-lag'] > 0;

/** `link` is undefined on a primary. */
export function setGates(engine: Engine, link: LinkState | undefined): void {
  const { gates } = engine;
  const { values } = engine.config;
  gates.set('replicas', !link && countsReplicas(engine) ? replicasGate : undefined);
  gates.set('read-only', link && values['replica-read-only'] ? readOnlyGate : undefined);
  gates.set('stale', link && link !== 'connected' && !values['replica-serve-stale-data'] ? staleGate : undefined);
}
