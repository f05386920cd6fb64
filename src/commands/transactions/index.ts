import type { CommandFamily } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { Watches } from '../../engine/watches.ts';
import { transactionsDocs } from './docs.ts';
import { transactionCommands } from './transactions.ts';

function install(engine: Engine): void {
  const { hooks, info } = engine;
  const watches = engine.service(Watches);
  for (const hook of [hooks.transactionEnded, hooks.clientReset, hooks.clientClosed]) {
    hook.add((client) => watches.clear(client));
  }
  hooks.describeClient.add((client, { flags, fields }) => {
    const { count, broken } = watches.of(client);
    fields.watch = count;
    if (broken) flags.add('d');
  });
  info.add('Clients', () => ({ watching_clients: watches.clients, total_watched_keys: watches.keys }));
}

export const transactionsFamilies: CommandFamily[] = [
  { group: 'transactions', docs: transactionsDocs, commands: transactionCommands, install },
];
