import { names, times } from '../shapes.ts';

export const sample = {
  type: 'set',
  create: (key) => [['SADD', key, 'a', 'b', 3]],
  read: (key) => ['SMEMBERS', key],
  content: ['a', 'b', '3'],
  encoding: 'listpack',
  digest: 'aa475a4a8f122ca5936aa41d911aacf8c93b827d',
  change: (key) => ['SADD', key, 'c'],
  notification: { letter: 's', event: 'sadd' },
  shapes: {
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
  },
};
