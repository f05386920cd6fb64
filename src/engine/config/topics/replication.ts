import { INT64_MAX } from '../../../base/int64.ts';
import {
  count,
  IMMUTABLE,
  INT32_MAX,
  inert,
  integer,
  inValkey,
  memory,
  parameter,
  port,
  text,
  unavailable,
  upTo32Bits,
  yesNo,
} from '../parameter.ts';
import { primaryAddress } from '../special-syntaxes.ts';

export const replication = {
  replicaof: parameter(primaryAddress, '', 'The host and port of the primary to follow.', {
    ...IMMUTABLE,
    alias: 'slaveof',
  }),
  masteruser: parameter(text, '', 'The user that a replica logs in as.', {
    secret: true,
    names: { primaryuser: { valkey: '8.0.0' } },
  }),
  masterauth: parameter(text, '', 'The password that a replica logs in with.', {
    secret: true,
    names: { primaryauth: { valkey: '8.0.0' } },
  }),
  'replica-read-only': parameter(yesNo, 'yes', 'Whether a replica refuses writes.', { alias: 'slave-read-only' }),
  'replica-serve-stale-data': parameter(yesNo, 'yes', 'Whether a replica answers while its link is down.', {
    alias: 'slave-serve-stale-data',
  }),
  'replica-ignore-maxmemory': parameter(
    unavailable(yesNo, 'eviction on a replica', 'yes'),
    'yes',
    'Whether a replica leaves eviction to its primary.',
    {
      alias: 'slave-ignore-maxmemory',
    },
  ),
  'replica-priority': parameter(
    upTo32Bits,
    '100',
    'Sentinel promotes the replica with the lowest value, and never one with 0.',
    {
      alias: 'slave-priority',
    },
  ),
  'replica-announced': parameter(yesNo, 'yes', 'Whether Sentinel tells clients of this replica.'),
  'replica-announce-ip': parameter(text, '', 'The address that a replica reports as its own.', {
    alias: 'slave-announce-ip',
  }),
  'replica-announce-port': parameter(port, '0', 'The port that a replica reports as its own.', {
    alias: 'slave-announce-port',
  }),
  'repl-backlog-size': parameter(memory(1, INT64_MAX), '1mb', 'The size of the backlog for replicas that reconnect.', {
    variants: inValkey({ default: '10mb' }),
  }),
  'repl-backlog-ttl': parameter(count, '3600', 'Seconds without a replica after which the backlog is freed.'),
  'repl-ping-replica-period': parameter(integer(1, INT32_MAX), '10', 'Seconds between pings to replicas.', {
    alias: 'repl-ping-slave-period',
  }),
  'repl-timeout': parameter(integer(1, INT32_MAX), '60', 'Seconds of silence after which a link is given up.'),
  'min-replicas-to-write': parameter(upTo32Bits, '0', 'Writes are refused with fewer good replicas than this.', {
    alias: 'min-slaves-to-write',
  }),
  'min-replicas-max-lag': parameter(upTo32Bits, '10', 'Seconds that a replica may lag and still count as good.', {
    alias: 'min-slaves-max-lag',
  }),
  'shutdown-timeout': inert(upTo32Bits, '10'),
};
