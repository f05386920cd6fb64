import { names } from '../shapes.ts';

const zadd = (key, count, length) => ['ZADD', key, ...names(count, length).flatMap((name, score) => [score, name])];

export const sample = {
  type: 'zset',
  create: (key) => [['ZADD', key, 1, 'a', 2.5, 'b']],
  read: (key) => ['ZRANGE', key, 0, -1, 'WITHSCORES'],
  content: ['a', '1', 'b', '2.5'],
  encoding: 'listpack',
  digest: 'c45c5b051acd64070e5ed1a949939d5145f806c5',
  change: (key) => ['ZADD', key, 3, 'a'],
  notification: { letter: 'z', event: 'zadd' },
  shapes: {
    'tiny sorted sets': (key) => [zadd(key, 3)],
    'sorted sets of a few long members': (key) => [zadd(key, 5, 100)],
    'medium sorted sets of long members': (key) => [zadd(key, 40, 70)],
    'sorted sets just past the listpack limit': (key) => [zadd(key, 129)],
    'large sorted sets': (key) => [zadd(key, 10_000)],
    'sorted sets that have shrunk': (key) => [zadd(key, 300), ['ZREMRANGEBYRANK', key, 0, 259]],
  },
};
