import { encodeRequest } from '../support/test-client.ts';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const names = (count, length = 0) => times(count, (index) => `m${index}`.padEnd(length, '.'));
const text = (length) => 'x'.repeat(length);
const ids = (count) => times(count, (index) => `1-${index + 1}`);

const hset = (key, count, length = 8) => ['HSET', key, ...names(count).flatMap((name) => [name, text(length)])];
const hexpire = (key, fields) => ['HEXPIRE', key, 3600, 'FIELDS', fields.length, ...fields];
const zadd = (key, count, length) => ['ZADD', key, ...names(count, length).flatMap((name, score) => [score, name])];
const xadds = (key, count, length = 8) => ids(count).map((id) => ['XADD', key, id, 'f', text(length)]);
const xgroup = (key, name = 'g') => ['XGROUP', 'CREATE', key, name, 0, 'MKSTREAM'];
const deliver = (key, group, count) => ['XCLAIM', key, group, 'c', 0, ...ids(count), 'FORCE', 'JUSTID'];

/** Every type in each of the forms that it takes in memory, as the commands that make one key of it. */
export const SHAPES = {
  'tiny strings': (key) => [['SET', key, 'v']],
  'strings with a TTL': (key) => [['SET', key, text(100), 'EX', 3600]],
  'strings just too large for a record': (key) => [['SET', key, text(17_000)]],
  'strings grown by APPEND': (key) => times(5, () => ['APPEND', key, text(9000)]),

  'tiny hashes': (key) => [hset(key, 3)],
  'tiny hashes with a field TTL': (key) => [hset(key, 3), hexpire(key, ['m1'])],
  'small hashes with TTLs on all fields': (key) => [hset(key, 50), hexpire(key, names(50))],
  'compact hashes too large for a record': (key) => [hset(key, 400, 60)],
  'hashes of a few long values': (key) => [hset(key, 5, 200)],
  'hashes of a few huge values': (key) => [hset(key, 2, 10_000)],
  'medium hashes with one long value': (key) => [hset(key, 40), ['HSET', key, 'long', text(100)]],
  'medium hashes with a field TTL': (key) => [hset(key, 40, 70), hexpire(key, ['m39'])],
  'hashes just past the listpack limit': (key) => [hset(key, 513)],
  'hashes whose field TTLs were removed': (key) => [
    hset(key, 513),
    hexpire(key, names(513)),
    ['HPERSIST', key, 'FIELDS', 513, ...names(513)],
  ],
  'large hashes': (key) => [hset(key, 10_000)],
  'hashes that have shrunk': (key) => [hset(key, 100, 70), ['HDEL', key, ...names(98)]],

  'tiny sets': (key) => [['SADD', key, ...names(3)]],
  'sets of integers': (key) => [['SADD', key, ...times(200, (index) => index * 1000)]],
  'sets of a few long members': (key) => [['SADD', key, ...names(5, 100)]],
  'medium sets of long members': (key) => [['SADD', key, ...names(40, 70)]],
  'sets just past the listpack limit': (key) => [['SADD', key, ...names(129)]],
  'large sets': (key) => [['SADD', key, ...names(20_000)]],
  'sets that have shrunk': (key) => [
    ['SADD', key, ...names(300)],
    ['SPOP', key, 260],
  ],

  'tiny sorted sets': (key) => [zadd(key, 3)],
  'sorted sets of a few long members': (key) => [zadd(key, 5, 100)],
  'medium sorted sets of long members': (key) => [zadd(key, 40, 70)],
  'sorted sets just past the listpack limit': (key) => [zadd(key, 129)],
  'large sorted sets': (key) => [zadd(key, 10_000)],
  'sorted sets that have shrunk': (key) => [zadd(key, 300), ['ZREMRANGEBYRANK', key, 0, 259]],

  'tiny lists': (key) => [['RPUSH', key, ...names(3)]],
  'lists just past one chunk': (key) => [['RPUSH', key, ...names(100, 90)]],
  'lists of short and long items': (key) => [['RPUSH', key, 'a', text(9000), 'b']],
  'large lists': (key) => [['RPUSH', key, ...names(10_000, 20)]],
  'lists that have shrunk in the middle': (key) => [
    ['RPUSH', key, ...times(40, (index) => (index % 2 ? 'short' : text(5000)))],
    ['LREM', key, 0, text(5000)],
  ],

  'tiny streams': (key) => xadds(key, 1, 100),
  'streams just past one node': (key) => xadds(key, 101),
  'streams of long entries': (key) => xadds(key, 10, 5000),
  'large streams': (key) => xadds(key, 2000, 100),
  'streams that were trimmed': (key) => [...xadds(key, 50, 1000), ['XTRIM', key, 'MAXLEN', 6]],
  'tiny streams with a group': (key) => [...xadds(key, 2, 100), xgroup(key), deliver(key, 'g', 2)],
  'streams with many groups': (key) => [...xadds(key, 1), ...names(30).map((name) => xgroup(key, name))],
  'streams with many consumers': (key) => [
    xgroup(key),
    ...names(60).map((name) => ['XGROUP', 'CREATECONSUMER', key, 'g', name]),
  ],
  'streams with one pending entry a consumer': (key) => [
    ...xadds(key, 30),
    xgroup(key),
    ...names(30).map((name) => ['XREADGROUP', 'GROUP', 'g', name, 'COUNT', 1, 'STREAMS', key, '>']),
  ],
  'streams with many pending entries': (key) => [
    ...xadds(key, 300),
    ...names(4).flatMap((name) => [xgroup(key, name), deliver(key, name, 300)]),
  ],
  'streams whose groups and consumers were removed': (key) => [
    ...xadds(key, 20, 1000),
    ...['g', 'h'].flatMap((name) => [xgroup(key, name), deliver(key, name, 20)]),
    ['XGROUP', 'DELCONSUMER', key, 'g', 'c'],
    ['XGROUP', 'DESTROY', key, 'h'],
  ],
};

const KEY = '########';
const BATCH_BYTES = 100_000;

/** Makes `count` keys of one shape, named `prefix:0` and so on. Throws at the first error reply. */
export async function fill(client, shape, prefix, count) {
  const commands = shape(KEY);
  const template = Buffer.concat(commands.map(encodeRequest)).toString('latin1').split(`$${KEY.length}\r\n${KEY}`);
  for (let made = 0; made < count; ) {
    let requests = '';
    let replies = 0;
    for (; made < count && requests.length < BATCH_BYTES; replies += commands.length) {
      const key = `${prefix}:${made++}`;
      requests += template.join(`$${key.length}\r\n${key}`);
    }
    client.socket.write(requests, 'latin1');
    for (; replies > 0; replies--) {
      const reply = await client.read();
      if (reply?.error || reply?.closed) throw new Error(reply.error ?? 'the server closed the connection');
    }
  }
}
