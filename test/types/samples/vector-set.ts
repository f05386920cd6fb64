import { names, times } from '../shapes.ts';

const add = (key, count, dimension, ...options) =>
  names(count).map((name, n) => [
    'VADD',
    key,
    'VALUES',
    dimension,
    ...times(dimension, (i) => (n * i) % 7),
    name,
    ...options,
  ]);

export const sample = {
  type: 'vectorset',
  create: (key) => [
    ['VADD', key, 'VALUES', 2, 3, 4, 'a', 'SETATTR', '{"n":1}'],
    ['VADD', key, 'VALUES', 2, 1, 0, 'b'],
  ],
  read: (key) => ['VSIM', key, 'ELE', 'a', 'WITHATTRIBS'],
  content: ['a', '{"n":1}', 'b', null],
  encoding: 'raw',
  digest: '9adecbaa3160099bf73cfbe3a2fa5b3382fa8980',
  change: (key) => ['VADD', key, 'VALUES', 2, 0, 1, 'c'],
  shapes: {
    'large vector sets': (key) => add(key, 300, 8, 'SETATTR', 'x'.repeat(300)),
    'tiny vector sets': (key) => add(key, 3, 36, 'NOQUANT'),
    'vector sets with a projection': (key) => [['VADD', key, 'REDUCE', 20, 'VALUES', 30, ...times(30, String), 'a']],
  },
};
