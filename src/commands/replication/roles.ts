import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { Failover } from '../../replication/failover.ts';
import { Replicas } from '../../replication/replicas.ts';
import { Replication } from '../../replication/replication.ts';

function changeRole({ args, client, engine, reply }: Call): void {
  const replication = engine.service(Replication);
  if (engine.service(Failover).active) throw new ReplyError('ERR REPLICAOF not allowed while failing over.');
  if (args.at(1).is('NO') && args.at(2).is('ONE')) {
    replication.becomePrimary();
    return reply.ok();
  }
  if (client.type === 'replica') throw new ReplyError('ERR Command is not valid when client is a replica.');
  const address = { host: args.text(), port: args.integerBetween(0, 65535, 'ERR Invalid master port') };
  if (!/^[!-~]{1,255}$/.test(address.host)) throw new ReplyError('ERR Invalid master host');
  if (replication.follows(address)) return reply.status('OK Already connected to specified master');
  replication.follow(address);
  reply.ok();
}

const CHANGES_ROLE = {
  flags: ['admin', 'noscript', 'stale', 'no_async_loading'],
  syntax: '(host port:int | NO ONE)',
  run: changeRole,
} as const;

const replicaof = command({
  name: 'REPLICAOF',
  summary: 'Makes the server follow a primary, or with NO ONE become one.',
  since: '5.0.0',
  ...CHANGES_ROLE,
});

const slaveof = command({
  name: 'SLAVEOF',
  summary: 'The older name of REPLICAOF.',
  since: '1.0.0',
  ...CHANGES_ROLE,
});

const role = command({
  name: 'ROLE',
  summary: "Tells a primary's offset and replicas, or a replica's primary and the state of its link.",
  since: '2.8.12',
  flags: ['noscript', 'loading', 'stale', 'fast'],
  categories: ['admin', 'dangerous'],
  run({ engine, reply }) {
    const { link, offset } = engine.service(Replication);
    if (link) {
      reply.array(5);
      reply.bulk('slave');
      reply.bulk(link.address.host);
      reply.integer(link.address.port);
      reply.bulk(link.state);
      return reply.integer(link.state === 'connected' ? offset : -1);
    }
    const { online } = engine.service(Replicas);
    reply.array(3);
    reply.bulk('master');
    reply.integer(offset);
    reply.array(online.length);
    for (const { host, introduction, appliedOffset } of online) {
      reply.bulks([host, String(introduction.port), String(Math.max(appliedOffset, 0))]);
    }
  },
});

export const roleCommands = [replicaof, slaveof, role];
