import { announcementOf, endpointOf } from '../../cluster/endpoints.ts';
import { offsetOf } from '../../cluster/roles.ts';
import type { Member } from '../../cluster/topology.ts';
import type { Engine } from '../../engine/engine.ts';
import { replyWith, type Structure } from '../shared/structured-reply.ts';
import { nodeCommand, VARIES } from './definition.ts';

/** The map at the end holds the names that the endpoint is not. */
function addressOf(member: Member, speaker: Engine): Structure {
  const { ip, port, hostname } = announcementOf(member);
  const preferred = speaker.config.values['cluster-preferred-endpoint-type'];
  return [
    (reply) => reply.bulkOrNull(endpointOf(member, speaker) || undefined),
    port,
    member.id,
    { ip: preferred === 'ip' ? undefined : ip, hostname: preferred === 'hostname' ? undefined : hostname || undefined },
  ];
}

const slots = nodeCommand({
  name: 'CLUSTER SLOTS',
  summary: 'Lists the ranges of slots, each with its primary and then its replicas.',
  since: '3.0.0',
  flags: ['loading', 'stale'],
  tips: VARIES,
  run({ engine, reply }, { topology }) {
    const rows = topology.ranges().map(({ first, last, shard }) => {
      const members = [shard.primary, ...shard.replicas.filter(({ health }) => health !== 'failed')];
      return [first, last, ...members.map((member) => addressOf(member, engine))];
    });
    replyWith(reply, rows);
  },
});

function detailsOf(member: Member, speaker: Engine): Structure {
  const { ip, port, hostname } = announcementOf(member);
  return {
    id: member.id,
    port,
    ip,
    endpoint: endpointOf(member, speaker),
    hostname: hostname || undefined,
    role: member.isPrimary ? 'master' : 'replica',
    'replication-offset': offsetOf(member),
    health: member.health === 'failed' ? 'fail' : 'online',
  };
}

const shards = nodeCommand({
  name: 'CLUSTER SHARDS',
  summary: 'Lists the shards, each with its slots and its nodes.',
  since: '7.0.0',
  flags: ['loading', 'stale'],
  tips: VARIES,
  run({ engine, reply }, { topology }) {
    const rows = topology.shards.map((shard) => ({
      slots: topology.rangesOf(shard).flatMap(({ first, last }) => [first, last]),
      nodes: [shard.primary, ...shard.replicas].map((member) => detailsOf(member, engine)),
    }));
    replyWith(reply, rows);
  },
});

export const slotMapCommands = [slots, shards];
