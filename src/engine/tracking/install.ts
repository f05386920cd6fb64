import type { Engine } from '../engine.ts';
import { Tracking } from './tracking.ts';

export function installTracking(engine: Engine): void {
  const { hooks, info } = engine;
  const tracking = engine.service(Tracking);
  for (const hook of [hooks.clientReset, hooks.clientClosed]) hook.add((client) => tracking.disable(client));
  hooks.describeClient.add((client, { flags, fields }) => {
    const tracker = tracking.of(client);
    if (!tracker) return;
    flags.add('t');
    if (tracker.redirectBroken) flags.add('R');
    if (tracker.options.mode === 'bcast') flags.add('B');
    fields.redir = tracker.options.redirect;
  });
  info.add('Clients', () => ({ tracking_clients: tracking.clients }));
  info.add('Stats', () => ({
    tracking_total_keys: tracking.readKeys.size,
    tracking_total_items: tracking.readKeys.items,
    tracking_total_prefixes: tracking.broadcasts.prefixes,
  }));
}
