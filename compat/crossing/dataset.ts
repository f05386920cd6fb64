import type { Abilities } from '../replication/contents.ts';
import type { Words } from '../wire/connection.ts';

/** In the year 3026, so that no sample ever expires. */
const FAR = '33333333333333';

const times = (count: number, make: (n: number) => string[]): string[] =>
  Array.from({ length: count }, (_, n) => make(n)).flat();

const INTEGERS = [7, 12, 13, 16, 23, 24, 31, 32, 63]
  .flatMap((bits) => [2n ** BigInt(bits) - 1n, -(2n ** BigInt(bits))])
  .map(String);
const LONG = 'long'.repeat(20);

/** Keys of every type of Redis 8.0, in every encoding. */
export const DATASET: readonly Words[] = [
  ['MSET', 'text', 'hello', 'empty', '', '\r\n\0\xff', '\0\xfe\r\n', 'padded', '007', 'repeats', 'abc'.repeat(30_000)],
  ['MSET', ...INTEGERS.flatMap((value) => [`integer:${value}`, value])],
  ['SET', 'expiring', 'v', 'PXAT', FAR],
  ['PFADD', 'sketch', 'a', 'b', 'c'],
  ['RPUSH', 'list:small', 'a', '', ...INTEGERS, LONG],
  ['RPUSH', 'list:large', ...times(300, (n) => [LONG + (n % 7)]), 'x'.repeat(5000), 'y'.repeat(20_000), 'end'],
  ['SADD', 'set:integers', ...INTEGERS],
  ['SADD', 'set:short-integers', '1', '-2', '3'],
  ['SADD', 'set:small', 'a', '1', ''],
  ['SADD', 'set:large', ...times(200, (n) => [`m${n}`])],
  ['ZADD', 'zset:small', '1', 'a', '-2.5', 'b', 'inf', 'c', '-inf', '4', '1e300', 'd', '1e17', 'e', '0.1', 'f'],
  ['ZADD', 'zset:large', ...times(200, (n) => [String(n / 3 - 20), `m${n}`])],
  ['HSET', 'hash:small', 'b', '1', 'a', '', '3', 'x'],
  ['HSET', 'hash:large', 'a', LONG, ...times(40, (n) => [`f${n}`, String(n)])],
  ['HSET', 'hash:small-expiring', 'a', '1', 'b', '2', 'c', '3', 'd', '4'],
  ['HPEXPIREAT', 'hash:small-expiring', FAR, 'FIELDS', '2', 'a', 'c'],
  ['HSET', 'hash:large-expiring', 'a', LONG, 'b', '2', 'c', '3'],
  ['HPEXPIREAT', 'hash:large-expiring', FAR, 'FIELDS', '1', 'a'],
  ['HPEXPIREAT', 'hash:large-expiring', '22222222222222', 'FIELDS', '1', 'c'],
  ...Array.from({ length: 130 }, (_, n) => [
    'XADD',
    'stream',
    `${n + 1}-${9 - (n % 5)}`,
    n % 4 ? 'a' : 'b',
    `${n}`,
    'c',
    'x',
  ]),
  ['XADD', 'stream', '18446744073709551615-3', 'last', '1'],
  ['XDEL', 'stream', '1-9', '50-5'],
  ['XGROUP', 'CREATE', 'stream', 'readers', '0'],
  ['XGROUP', 'CREATE', 'stream', 'idle', '$'],
  ['XGROUP', 'CREATECONSUMER', 'stream', 'idle', 'new'],
  ['XREADGROUP', 'GROUP', 'readers', 'ann', 'COUNT', '3', 'STREAMS', 'stream', '>'],
  ['XREADGROUP', 'GROUP', 'readers', 'bob', 'COUNT', '2', 'STREAMS', 'stream', '>'],
  ['XCLAIM', 'stream', 'readers', 'bob', '0', '2-8', 'RETRYCOUNT', '7'],
  ['XGROUP', 'CREATE', 'stream:empty', 'g', '$', 'MKSTREAM'],
  ['FUNCTION', 'LOAD', "#!lua name=sample\nredis.register_function('answer', function() return 42 end)"],
  ['SELECT', '9'],
  ['SET', 'elsewhere', '1'],
  ['SELECT', '0'],
];

/** What needs RDB 14, and vector sets as Redis 8.8 has them. */
const NEWEST_DATA: readonly Words[] = [
  ['ARSET', 'array:dense', '0', 'a', '', '1.5', ...INTEGERS, LONG],
  ['ARMSET', 'array:sparse', '3', 'a', '5000', 'b', '100000', 'last'],
  ['ARRING', 'array:ring', '3', 'a', 'b', 'c', 'd'],
  ['VADD', 'vectors:reduced', 'REDUCE', '2', 'VALUES', '3', '1', '2', '3', 'a', 'SETATTR', '{"n":1}'],
  ...['NOQUANT', 'Q8', 'BIN'].flatMap((kind) =>
    Array.from({ length: 70 }, (_, n) => [
      'VADD',
      `vectors:${kind}`,
      'VALUES',
      '2',
      `${n - 30}`,
      `${n % 7}`,
      `e${n}`,
      kind,
    ]),
  ),
  ['XGROUP', 'CREATE', 'stream:idempotent', 'g', '0', 'MKSTREAM'],
  ['XCFGSET', 'stream:idempotent', 'IDMP-DURATION', '86400', 'IDMP-MAXSIZE', '50'],
  ['XADD', 'stream:idempotent', `${FAR}-1`, 'a', '1'],
  ['XADD', 'stream:idempotent', 'IDMP', 'producer', 'first', '*', 'a', '2'],
  ['XREADGROUP', 'GROUP', 'g', 'ann', 'STREAMS', 'stream:idempotent', '>'],
  ['XNACK', 'stream:idempotent', 'g', 'FAIL', 'IDS', '1', `${FAR}-1`],
];

/** Writes that stand in a log in another form than they were sent in. */
const LATER_WRITES: readonly Words[] = [
  ['EVAL', "redis.call('INCR', 'scripted') redis.call('INCRBYFLOAT', 'scripted', '0.5')", '0'],
  ['RPUSH', 'list:small', 'late'],
  ['BLMOVE', 'list:small', 'list:late', 'LEFT', 'RIGHT', '0'],
  ['SET', 'text:late', 'v', 'EXAT', FAR.slice(0, -3), 'GET'],
  ['GETEX', 'padded', 'PXAT', FAR],
  ['GETDEL', 'empty'],
  ['SADD', 'set:late', 'a', 'b'],
  ['SPOP', 'set:late', '2'],
  ['BZPOPMIN', 'zset:large', '0'],
  ['HINCRBYFLOAT', 'hash:large', 'f1', '0.25'],
  ['XGROUP', 'CREATE', 'stream:late', 'g', '$', 'MKSTREAM'],
  ...['1-*', '1-*', '2-*', '3-*'].map((id) => ['XADD', 'stream:late', 'MAXLEN', '~', '9', id, 'a', 'b']),
  ['XTRIM', 'stream:late', 'MINID', '1-1'],
  ['XREADGROUP', 'GROUP', 'g', 'ann', 'COUNT', '2', 'STREAMS', 'stream:late', '>'],
  ['XAUTOCLAIM', 'stream:late', 'g', 'bob', '0', '0', 'COUNT', '1'],
  ['HSET', 'hash:late', 'a', '1', 'b', '2', 'c', '3'],
  ['HEXPIREAT', 'hash:late', FAR.slice(0, -3), 'NX', 'FIELDS', '2', 'a', 'b'],
  ['HPERSIST', 'hash:late', 'FIELDS', '1', 'b'],
  ['HPEXPIRE', 'hash:late', '0', 'FIELDS', '1', 'c'],
  ['FUNCTION', 'LOAD', "#!lua name=late\nredis.register_function('late', function() return 1 end)"],
];

const within = (commands: readonly Words[], { fieldExpiry }: Abilities): Words[] =>
  commands.filter(([name]) => fieldExpiry || !/^H(P?EXPIRE|PERSIST)/.test(name));

export const datasetFor = (abilities: Abilities): Words[] => [
  ...within(DATASET, abilities),
  ...(abilities.newestTypes ? NEWEST_DATA : []),
];

export const laterWritesFor = (abilities: Abilities): Words[] => within(LATER_WRITES, abilities);

/** Questions about what DEBUG DIGEST leaves out, which every release answers alike. */
export const PROBES: readonly Words[] = [
  ['PEXPIRETIME', 'expiring'],
  ['HGETALL', 'hash:small'],
  ['XPENDING', 'stream', 'readers'],
  ['XINFO', 'GROUPS', 'stream:empty'],
  ['FCALL', 'answer', '0'],
];

/** And those that only Respite and Redis from 7.4 on answer alike. */
export const EXACT_PROBES: readonly Words[] = [
  ['HGETALL', 'hash:small-expiring'],
  ...['small', 'large'].map((size) => ['HPEXPIRETIME', `hash:${size}-expiring`, 'FIELDS', '3', 'a', 'b', 'c']),
  ['XINFO', 'GROUPS', 'stream'],
  ...DATASET.filter(([name]) => /^(RPUSH|[SZ]ADD|HSET)$/.test(name)).map(([, key]) => ['OBJECT', 'ENCODING', key]),
];
