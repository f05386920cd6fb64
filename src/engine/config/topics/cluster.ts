import {
  count,
  IMMUTABLE,
  inValkey,
  oneOf,
  parameter,
  port,
  text,
  unavailable,
  upTo32Bits,
  yesNo,
} from '../parameter.ts';
import { allOrNoSlotStats, slotStatsKinds } from '../slot-stats-kinds.ts';
import { hostname } from '../special-syntaxes.ts';

export const cluster = {
  'cluster-enabled': parameter(
    unavailable(yesNo, 'joining a cluster; `respite cluster` runs a local one', 'no'),
    'no',
    'Whether the server is a node of a cluster. Only `respite cluster` and `startCluster()` turn it on.',
    IMMUTABLE,
  ),
  'cluster-config-file': parameter(
    text,
    'nodes.conf',
    'The file in which a node keeps its view of the cluster.',
    IMMUTABLE,
  ),
  'cluster-port': parameter(port, '0', 'The port for other nodes. 0 means `port` plus 10000.', IMMUTABLE),
  'cluster-node-timeout': parameter(count, '15000', 'Milliseconds of silence after which a node is suspected.'),
  'cluster-require-full-coverage': parameter(yesNo, 'yes', 'Whether the cluster stops while a slot is unserved.'),
  'cluster-allow-reads-when-down': parameter(yesNo, 'no', 'Whether a stopped cluster still answers reads.'),
  'cluster-allow-pubsubshard-when-down': parameter(
    yesNo,
    'yes',
    'Whether a stopped cluster still serves shard channels.',
  ),
  'cluster-allow-replica-migration': parameter(yesNo, 'yes', 'Whether a replica may move to a primary that has none.'),
  'cluster-migration-barrier': parameter(upTo32Bits, '1', 'How many replicas must stay behind when one moves.'),
  'cluster-replica-no-failover': parameter(yesNo, 'no', 'Keeps a replica from taking over by itself.', {
    alias: 'cluster-slave-no-failover',
  }),
  'cluster-replica-validity-factor': parameter(
    upTo32Bits,
    '10',
    'After how many node timeouts a cut-off replica is too stale to take over.',
    { alias: 'cluster-slave-validity-factor' },
  ),
  'cluster-slot-stats-enabled': parameter(
    slotStatsKinds,
    'no',
    'What CLUSTER SLOT-STATS shows beside the number of keys: any of `cpu`, `net` and `mem`, or `yes` for all.',
    { since: { redis: '8.2.0', valkey: '8.0.0' }, variants: inValkey({ syntax: allOrNoSlotStats }) },
  ),
  'cluster-announce-ip': parameter(text, '', 'The address that a node reports as its own.'),
  'cluster-announce-port': parameter(port, '0', 'The client port that a node reports.'),
  'cluster-announce-tls-port': parameter(port, '0', 'The TLS port that a node reports.'),
  'cluster-announce-bus-port': parameter(port, '0', 'The cluster bus port that a node reports.'),
  'cluster-announce-hostname': parameter(hostname, '', 'The host name that a node reports.'),
  'cluster-announce-human-nodename': parameter(text, '', 'A name for the node in logs.'),
  'cluster-preferred-endpoint-type': parameter(
    oneOf(['ip', 'hostname', 'unknown-endpoint']),
    'ip',
    'How redirections name a node.',
  ),
};
