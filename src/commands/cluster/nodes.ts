import { ReplyError } from '../../base/errors.ts';
import type { ClusterNode } from '../../cluster/cluster-node.ts';
import { announcementOf } from '../../cluster/endpoints.ts';
import type { Member, Shard } from '../../cluster/topology.ts';
import { nodeCommand, VARIES } from './definition.ts';

/** A node shows only its own migrations. */
function migrationMarks({ topology, self }: ClusterNode): string[] {
  return [...topology.migrations].flatMap(([slot, destination]) => {
    const source = topology.ownerOf(slot);
    if (source?.primary === self) return `[${slot}->-${destination.primary.id}]`;
    return destination.primary === self ? `[${slot}-<-${source?.primary.id}]` : [];
  });
}

function lineOf(member: Member, node: ClusterNode): string {
  const { shard, isPrimary, isUp } = member;
  const { ip, port, busPort, hostname } = announcementOf(member);
  const isSelf = member === node.self;
  const flags = [
    isSelf && 'myself',
    isPrimary ? 'master' : 'slave',
    member.health === 'failed' && 'fail',
    member.engine.config.values['cluster-replica-no-failover'] && 'nofailover',
  ];
  const unansweredSince = isUp ? 0 : member.silentSince;
  const lastSeen = isUp ? node.engine.keyspace.state.now : member.silentSince;
  const ranges = isPrimary ? node.topology.rangesOf(shard) : [];
  return [
    member.id,
    `${ip}:${port}@${busPort}${hostname && `,${hostname}`}`,
    flags.filter(Boolean).join(','),
    isPrimary ? '-' : shard.primary.id,
    unansweredSince,
    isSelf ? 0 : lastSeen,
    shard.epoch,
    isUp ? 'connected' : 'disconnected',
    ...ranges.map(({ first, last }) => (first === last ? first : `${first}-${last}`)),
    ...(isSelf ? migrationMarks(node) : []),
  ].join(' ');
}

function memberWith(id: string, { topology }: ClusterNode): Member {
  const member = topology.members.find((each) => each.id === id);
  if (!member) throw new ReplyError(`ERR Unknown node ${id}`);
  return member;
}

const nodes = nodeCommand({
  name: 'CLUSTER NODES',
  summary: 'Describes every node in a line: id, address, flags, primary, times, epoch, link and slots.',
  since: '3.0.0',
  flags: ['loading', 'stale'],
  tips: VARIES,
  run: ({ reply }, node) => reply.verbatim(node.topology.members.map((each) => `${lineOf(each, node)}\n`).join('')),
});

const listReplicas = (name: string, summary: string, since: string) =>
  nodeCommand({
    name,
    summary,
    since,
    flags: ['admin', 'loading', 'stale'],
    syntax: 'node-id',
    tips: VARIES,
    run({ args, reply }, node) {
      const member = memberWith(args.text(), node);
      if (!member.isPrimary) throw new ReplyError('ERR The specified node is not a master');
      reply.bulks(member.shard.replicas.map((replica) => lineOf(replica, node)));
    },
  });

const myid = nodeCommand({
  name: 'CLUSTER MYID',
  summary: "Returns this node's id.",
  since: '3.0.0',
  flags: ['loading', 'stale'],
  run: ({ reply }, { self }) => reply.bulk(self.id),
});

const myshardid = nodeCommand({
  name: 'CLUSTER MYSHARDID',
  summary: "Returns the id of this node's shard.",
  since: '7.2.0',
  flags: ['loading', 'stale'],
  tips: VARIES,
  run: ({ reply }, { self }) => reply.bulk(self.shard.id),
});

const slotsOf = (shards: readonly Shard[]): number => shards.reduce((sum, { slotCount }) => sum + slotCount, 0);

const info = nodeCommand({
  name: 'CLUSTER INFO',
  summary: "Returns the cluster's state and size.",
  since: '3.0.0',
  flags: ['loading', 'stale'],
  tips: VARIES,
  run({ reply }, { topology, router, self }) {
    const { shards } = topology;
    const failedSlots = slotsOf(shards.filter(({ primary }) => primary.health === 'failed'));
    const fields = {
      cluster_state: router.isDown ? 'fail' : 'ok',
      cluster_slots_assigned: slotsOf(shards),
      cluster_slots_ok: slotsOf(shards) - failedSlots,
      // Nodes exchange no messages, so none is ever merely suspected.
      cluster_slots_pfail: 0,
      cluster_slots_fail: failedSlots,
      cluster_known_nodes: topology.members.length,
      cluster_size: shards.filter(({ slotCount }) => slotCount > 0).length,
      cluster_current_epoch: topology.epoch,
      cluster_my_epoch: self.shard.epoch,
      cluster_stats_messages_sent: 0,
      cluster_stats_messages_received: 0,
      total_cluster_links_buffer_limit_exceeded: 0,
    };
    const lines = Object.entries(fields).map(([name, value]) => `${name}:${value}\r\n`);
    reply.verbatim(lines.join(''));
  },
});

const links = nodeCommand({
  name: 'CLUSTER LINKS',
  summary: 'Lists the links of the cluster bus. A local cluster has none.',
  since: '7.0.0',
  flags: ['loading', 'stale'],
  tips: VARIES,
  run: ({ reply }) => reply.array(0),
});

const countFailureReports = nodeCommand({
  name: 'CLUSTER COUNT-FAILURE-REPORTS',
  summary: "Counts other nodes' reports that a node has failed. A local cluster needs none.",
  since: '3.0.0',
  flags: ['admin', 'loading', 'stale'],
  syntax: 'node-id',
  tips: VARIES,
  run({ args, reply }, node) {
    memberWith(args.text(), node);
    reply.integer(0);
  },
});

export const nodeCommands = [
  ...[info, nodes, myid, myshardid, links, countFailureReports],
  listReplicas('CLUSTER REPLICAS', "Describes a primary's replicas as CLUSTER NODES does.", '5.0.0'),
  listReplicas('CLUSTER SLAVES', 'The older name of CLUSTER REPLICAS.', '3.0.0'),
];
