import { isIP } from 'node:net';
import { ConfigurationError } from '../../../base/errors.ts';
import { INT64_MAX } from '../../../base/int64.ts';
import {
  count,
  HIDDEN,
  IMMUTABLE,
  INT32_MAX,
  inert,
  int64,
  integer,
  memory,
  oneOf,
  parameter,
  port,
  text,
  unavailable,
  upTo32Bits,
  type ValueSyntax,
  words,
  yesNo,
} from '../parameter.ts';

const V8_0 = { since: { valkey: '8.0.0' } };
const V8_1 = { since: { valkey: '8.1.0' } };
const V9_0 = { since: { valkey: '9.0.0' } };
const V9_1 = { since: { valkey: '9.1.0' } };

const threshold = int64(-1, INT64_MAX);

const ipAddress = (version: 4 | 6): ValueSyntax<string> => ({
  ...text,
  parse(address) {
    if (address !== '' && isIP(address) !== version) throw new ConfigurationError(`Invalid IPv${version} address`);
    return address;
  },
});

const sizeOrNoLimit: ValueSyntax<string> = {
  ...text,
  parse: (value) => (value === '-1' ? value : String(memory(-1, INT64_MAX).parse(value, undefined))),
};

/** What only Valkey has. Without `emulate` a start accepts these, so that a valkey.conf loads, and CONFIG lacks them. */
export const valkey = {
  'availability-zone': parameter(text, '', 'The zone that HELLO and INFO report.', V8_0),
  'extended-redis-compatibility': parameter(yesNo, 'no', 'Whether HELLO and INFO say Redis for Valkey.', V8_0),
  'import-mode': parameter(yesNo, 'no', 'Keeps keys from being expired or evicted while a tool copies data in.', V8_1),
  'commandlog-request-larger-than': parameter(
    threshold,
    '1048576',
    'Bytes from which COMMANDLOG notes a request.',
    V8_1,
  ),
  'commandlog-reply-larger-than': parameter(threshold, '1048576', 'Bytes from which COMMANDLOG notes a reply.', V8_1),
  'commandlog-large-request-max-len': parameter(count, '128', 'The most large requests that COMMANDLOG keeps.', V8_1),
  'commandlog-large-reply-max-len': parameter(count, '128', 'The most large replies that COMMANDLOG keeps.', V8_1),
  'rdma-port': parameter(unavailable(port, 'RDMA', '0'), '0', 'The port for RDMA.', V8_1),

  'active-defrag-cycle-us': inert(integer(0, 100_000), '500', V8_1),
  'cluster-announce-client-ipv4': inert(ipAddress(4), '', V8_0),
  'cluster-announce-client-ipv6': inert(ipAddress(6), '', V8_0),
  'cluster-announce-client-port': inert(port, '0', V9_0),
  'cluster-announce-client-tls-port': inert(port, '0', V9_0),
  'cluster-blacklist-ttl': inert(int64(-INT64_MAX, INT64_MAX), '60', V8_0),
  'cluster-config-save-behavior': inert(oneOf(['sync', 'best-effort']), 'sync', V9_1),
  'cluster-databases': inert(integer(1, INT32_MAX), '1', { ...V9_0, ...IMMUTABLE }),
  'cluster-manual-failover-timeout': inert(integer(1, INT32_MAX), '5000', V8_1),
  'cluster-message-gossip-perc': inert(integer(1, 100), '10', { ...V9_1, ...HIDDEN }),
  'cluster-slot-migration-log-max-len': inert(count, '1000', V9_0),
  'debug-context': inert(text, '', { ...V8_0, ...HIDDEN }),
  'dual-channel-replication-enabled': inert(yesNo, 'no', V8_0),
  'enable-debug-assert': inert(yesNo, 'no', { ...V8_0, ...HIDDEN, ...IMMUTABLE }),
  'events-per-io-thread': inert(upTo32Bits, '2', { ...V8_0, ...HIDDEN, variants: { 'valkey-9.1': { since: {} } } }),
  'hash-seed': inert(text, '', { ...V9_1, ...IMMUTABLE }),
  'io-threads-always-active': inert(yesNo, 'no', { ...V9_1, ...HIDDEN }),
  'log-format': inert(oneOf(['legacy', 'logfmt', 'json']), 'legacy', {
    ...V8_1,
    variants: { 'valkey-8.1': { syntax: oneOf(['legacy', 'logfmt']) } },
  }),
  'log-timestamp-format': inert(oneOf(['legacy', 'iso8601', 'milliseconds']), 'legacy', V8_1),
  'min-io-threads-avoid-copy-reply': inert(upTo32Bits, '7', { ...V9_0, ...HIDDEN }),
  'min-string-size-avoid-copy-reply': inert(upTo32Bits, '16384', { ...V9_0, ...HIDDEN }),
  'min-string-size-avoid-copy-reply-threaded': inert(upTo32Bits, '65536', { ...V9_0, ...HIDDEN }),
  mptcp: inert(yesNo, 'no', { ...V9_0, ...IMMUTABLE }),
  'rdb-version-check': inert(oneOf(['strict', 'relaxed']), 'strict', V8_1),
  'rdma-bind': inert(words, '', V8_1),
  'rdma-completion-vector': inert(integer(-1, 1024), '-1', { ...V8_1, ...IMMUTABLE }),
  'rdma-rx-size': inert(integer(2 ** 16, 2 ** 24), '1048576', { ...V8_1, ...IMMUTABLE }),
  'repl-mptcp': inert(yesNo, 'no', { ...V9_0, ...IMMUTABLE }),
  'slot-migration-max-failover-repl-bytes': inert(sizeOrNoLimit, '0', V9_0),
  'tls-auto-reload-interval': inert(upTo32Bits, '0', V9_1),
  unixsocketgroup: inert(text, '', { ...V8_0, ...IMMUTABLE }),
};
