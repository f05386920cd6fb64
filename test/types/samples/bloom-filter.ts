import { names } from '../shapes.ts';

export const sample = {
  type: 'MBbloom--',
  refusesCopy: true,
  create: (key) => [
    ['BF.RESERVE', key, 0.01, 10],
    ['BF.MADD', key, 'pear', 'plum', 'fig'],
  ],
  read: (key) => ['BF.MEXISTS', key, 'pear', 'plum', 'fig'],
  content: [1, 1, 1],
  encoding: 'raw',
  // Redis's rule for digests, applied to the bits in compat/modules/files/sketches.rdb.
  digest: 'd0abdb05f122e384e9257ec488c0f1ecbf745b82',
  change: (key) => ['BF.ADD', key, 'quince'],
  shapes: {
    'default Bloom filters': (key) => [['BF.ADD', key, 'a']],
    'large Bloom filters': (key) => [['BF.RESERVE', key, 0.01, 50_000]],
    'Bloom filters of many layers': (key) => [
      ['BF.INSERT', key, 'CAPACITY', 1, 'EXPANSION', 1, 'ITEMS', ...names(300)],
    ],
  },
};
