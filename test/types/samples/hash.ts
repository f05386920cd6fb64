import { names, text } from '../shapes.ts';

const hset = (key, count, length = 8) => ['HSET', key, ...names(count).flatMap((name) => [name, text(length)])];
const hexpire = (key, fields) => ['HEXPIRE', key, 3600, 'FIELDS', fields.length, ...fields];

export const sample = {
  type: 'hash',
  create: (key) => [['HSET', key, 'a', 1, 'b', 'two']],
  read: (key) => ['HGETALL', key],
  content: ['a', '1', 'b', 'two'],
  encoding: 'listpack',
  digest: 'aaec2dd6dd5d0e6fbdce75b84b029b773e920b00',
  change: (key) => ['HSET', key, 'a', 2],
  notification: { letter: 'h', event: 'hset' },
  shapes: {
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
  },
};
