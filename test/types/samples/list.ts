import { names, text, times } from '../shapes.ts';

export const sample = {
  type: 'list',
  create: (key) => [['RPUSH', key, 'a', 'b', 3]],
  read: (key) => ['LRANGE', key, 0, -1],
  content: ['a', 'b', '3'],
  encoding: 'listpack',
  digest: '09eb1fc9381ee92790d59930ab462945f8cd948b',
  change: (key) => ['RPUSH', key, 'c'],
  notification: { letter: 'l', event: 'rpush' },
  shapes: {
    'tiny lists': (key) => [['RPUSH', key, ...names(3)]],
    'lists just past one chunk': (key) => [['RPUSH', key, ...names(100, 90)]],
    'lists of short and long items': (key) => [['RPUSH', key, 'a', text(9000), 'b']],
    'large lists': (key) => [['RPUSH', key, ...names(10_000, 20)]],
    'lists that have shrunk in the middle': (key) => [
      ['RPUSH', key, ...times(40, (index) => (index % 2 ? 'short' : text(5000)))],
      ['LREM', key, 0, text(5000)],
    ],
  },
};
