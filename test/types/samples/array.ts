import { names, text, times } from '../shapes.ts';

const spread = (count, step) =>
  times(count, (index) => [BigInt(index) * step, 'value'])
    .flat()
    .map(String);

export const sample = {
  type: 'array',
  create: (key) => [
    ['ARINSERT', key, 'a'],
    ['ARMSET', key, 2, '1.5', 3, 12],
  ],
  read: (key) => ['ARGETRANGE', key, 0, 3],
  content: ['a', null, '1.5', '12'],
  encoding: 'sliced-array',
  digest: 'c6dc04af97702c3b633a857fef64838b15e4497c',
  change: (key) => ['ARINSERT', key, 'b'],
  notification: { letter: 'a', event: 'arinsert' },
  shapes: {
    'tiny arrays': (key) => [['ARSET', key, 0, ...names(3)]],
    'arrays just past one chunk': (key) => [['ARSET', key, 0, ...names(50, 90)]],
    'arrays of short and long elements': (key) => [['ARSET', key, 0, 'a', text(9000), 'b']],
    'large arrays': (key) => [['ARSET', key, 0, ...names(10_000, 20)]],
    'arrays spread over all indexes': (key) => [['ARMSET', key, ...spread(400, 2n ** 55n)]],
    'arrays that have been thinned out': (key) => [
      ['ARSET', key, 0, ...names(400, 100)],
      ['ARDELRANGE', key, ...times(20, (index) => [index * 20, index * 20 + 17]).flat()],
    ],
  },
};
