import { STANDALONE_REDIRECTS } from '../../engine/dialects/valkey-features.ts';
import { Redirects } from '../../replication/redirects.ts';
import { nodeCommand } from './definition.ts';

const asking = nodeCommand({
  name: 'ASKING',
  summary: 'Lets the next command or transaction use a slot that is still on its way to this node.',
  since: '3.0.0',
  flags: ['fast'],
  categories: ['connection'],
  run({ client, reply }, { modes }) {
    modes.of(client).asksNext = !client.transaction;
    reply.ok();
  },
});

const readMode = (name: string, summary: string, readsFromReplica: boolean) =>
  nodeCommand({
    name,
    summary,
    since: '3.0.0',
    flags: ['loading', 'stale', 'fast'],
    categories: ['connection'],
    run({ client, reply }, { modes }) {
      modes.of(client).readsFromReplica = readsFromReplica;
      reply.ok();
    },
    standalone: {
      since: STANDALONE_REDIRECTS,
      run({ client, engine, reply }) {
        engine.service(Redirects).setReadsFromReplica(client, readsFromReplica);
        reply.ok();
      },
    },
  });

export const connectionCommands = [
  asking,
  readMode('READONLY', "Makes a cluster's replica answer this connection's reads instead of redirecting them.", true),
  readMode('READWRITE', 'Undoes READONLY.', false),
];
