import { INT64_MAX } from '../../base/int64.ts';
import { LOG_LEVELS } from '../../base/logger.ts';
import { EVICTION_POLICIES } from '../../store/limits.ts';
import { MAX_TABLES } from '../../store/records.ts';
import { INT32_MAX, int64, integer, memory, oneOf, parameter, text, words, yesNo } from './parameter.ts';
import { eventClasses, fileMode, frequency, outputLimits } from './special-syntaxes.ts';

const IMMUTABLE = { access: 'immutable' } as const;
const port = integer(0, 65535);
const count = int64(0, INT64_MAX);
const size = memory(0, INT64_MAX);
const permission = oneOf(['no', 'yes', 'local']);

const network = {
  port: parameter(port, '6379', 'The TCP port. 0 turns TCP off.'),
  bind: parameter(
    words,
    '127.0.0.1 -::1',
    'The addresses to listen on. `*` and `::*` mean all; a leading `-` makes one optional.',
  ),
  protocol: parameter(oneOf(['resp', 'line', 'sized']), 'resp', 'What the main port speaks.', IMMUTABLE),
  'line-port': parameter(port, '0', 'A port for the line protocol.'),
  'sized-port': parameter(port, '0', 'A port for the sized protocol.'),
  unixsocket: parameter(text, '', 'The path of a Unix socket to listen on.', IMMUTABLE),
  unixsocketperm: parameter(fileMode, '0', 'The mode of that socket, in octal.', IMMUTABLE),
  'tcp-backlog': parameter(integer(0, INT32_MAX), '511', 'How many connections may wait to be accepted.', IMMUTABLE),
  'tcp-keepalive': parameter(integer(0, INT32_MAX), '300', 'Seconds of silence before TCP probes a client.'),
  'protected-mode': parameter(yesNo, 'yes', 'Turns away other hosts while the default user has no password.'),
};

const clients = {
  maxclients: parameter(integer(1, 2 ** 32 - 1), '10000', 'The most clients at once.'),
  timeout: parameter(integer(0, INT32_MAX), '0', 'Seconds after which an idle client is closed.'),
  'proto-max-bulk-len': parameter(memory(2 ** 20, INT64_MAX), '512mb', 'The longest argument, and the longest string.'),
  'client-query-buffer-limit': parameter(memory(2 ** 20, INT64_MAX), '1gb', 'The most unserved input of one client.'),
  'client-output-buffer-limit': parameter(
    outputLimits,
    'normal 0 0 0 replica 256mb 64mb 60 pubsub 32mb 8mb 60',
    'The most unsent output of one client: class, hard limit, soft limit, seconds.',
  ),
};

const general = {
  dir: parameter(text, '.', 'The folder for data files.', { access: 'protected' }),
  databases: parameter(integer(1, MAX_TABLES), '16', 'How many databases there are.', IMMUTABLE),
  hz: parameter(frequency, '10', 'How often a second expired keys are reclaimed.'),
  loglevel: parameter(oneOf(LOG_LEVELS), 'notice', 'The least severe messages to log.'),
  'enable-debug-command': parameter(permission, 'no', 'Who may run DEBUG.', IMMUTABLE),
  'enable-protected-configs': parameter(permission, 'no', 'Who may set protected parameters.', IMMUTABLE),
};

const eviction = {
  maxmemory: parameter(memory(0, 2n ** 64n - 1n), '0', 'The most memory for keys, values and their indexes.'),
  'max-keys': parameter(integer(0, INT32_MAX), '0', 'The most keys, in all databases together.'),
  'capacity-mb': parameter(integer(0, INT32_MAX), '0', 'The most MiB, counted as key length plus value length.'),
  'maxmemory-policy': parameter(oneOf(EVICTION_POLICIES), 'noeviction', 'What goes when a limit is reached.'),
  'lfu-decay-time': parameter(integer(0, INT32_MAX), '1', 'Minutes after which use counts halve. 0 keeps them.'),
};

const encodings = {
  'hash-max-listpack-entries': parameter(count, '512', 'The most fields of a compact hash.', {
    alias: 'hash-max-ziplist-entries',
  }),
  'hash-max-listpack-value': parameter(size, '64', 'The longest field or value of a compact hash.', {
    alias: 'hash-max-ziplist-value',
  }),
  'list-max-listpack-size': parameter(
    integer(-INT32_MAX - 1, INT32_MAX),
    '-2',
    'The most items of a compact list; -1 to -5 mean 4 to 64 KiB.',
    { alias: 'list-max-ziplist-size' },
  ),
  'set-max-intset-entries': parameter(count, '512', 'The most members of a compact set of integers.'),
  'set-max-listpack-entries': parameter(count, '128', 'The most members of any other compact set.'),
  'set-max-listpack-value': parameter(count, '64', 'The longest member of a compact set.'),
  'zset-max-listpack-entries': parameter(count, '128', 'The most members of a compact sorted set.', {
    alias: 'zset-max-ziplist-entries',
  }),
  'zset-max-listpack-value': parameter(size, '64', 'The longest member of a compact sorted set.', {
    alias: 'zset-max-ziplist-value',
  }),
  'stream-node-max-bytes': parameter(
    size,
    '4096',
    'The most bytes in a stream node, the unit of approximate trimming.',
  ),
  'stream-node-max-entries': parameter(count, '100', 'The most entries in a stream node.'),
  'hll-sparse-max-bytes': parameter(size, '3000', 'The longest sparse HyperLogLog.'),
};

const observation = {
  'notify-keyspace-events': parameter(eventClasses, '', 'The classes of keyspace notifications to send.'),
  'tracking-table-max-keys': parameter(count, '1000000', 'The most keys that client tracking remembers.'),
  'slowlog-log-slower-than': parameter(
    int64(-1, INT64_MAX),
    '10000',
    'Microseconds from which a command enters the slow log.',
  ),
  'slowlog-max-len': parameter(count, '128', 'The most entries in the slow log.'),
  'latency-monitor-threshold': parameter(
    count,
    '0',
    'Milliseconds from which LATENCY records an event. 0 turns it off.',
  ),
  'latency-tracking': parameter(yesNo, 'yes', 'Whether INFO and LATENCY HISTOGRAM show latencies by command.'),
  'latency-tracking-info-percentiles': parameter(words, '50 99 99.9', 'The percentiles that INFO shows.'),
};

const scripting = {
  'busy-reply-threshold': parameter(count, '5000', 'Milliseconds after which a running script makes others get BUSY.', {
    alias: 'lua-time-limit',
  }),
  'lua-memory-limit': parameter(memory(2 ** 24, 2 ** 31), '1gb', 'The most memory of a Lua interpreter.'),
};

/** Every parameter. The one table behind flags and CONFIG. */
export const PARAMETERS = {
  ...network,
  ...clients,
  ...general,
  ...eviction,
  ...encodings,
  ...observation,
  ...scripting,
};
