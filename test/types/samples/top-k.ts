import { names } from '../shapes.ts';

export const sample = {
  type: 'TopK-TYPE',
  refusesCopy: true,
  create: (key) => [
    ['TOPK.RESERVE', key, 3, 8, 2, 1],
    ['TOPK.INCRBY', key, 'pear', 5, 'plum', 2],
  ],
  read: (key) => ['TOPK.LIST', key, 'WITHCOUNT'],
  content: ['pear', 5, 'plum', 2],
  encoding: 'raw',
  // Redis's rule for digests, applied to the cells and items in compat/modules/files/sketches.rdb.
  digest: '478f19212047627d7215d9302454997557e598c9',
  change: (key) => ['TOPK.ADD', key, 'quince'],
  shapes: {
    'small top-k sketches': (key) => [
      ['TOPK.RESERVE', key, 3],
      ['TOPK.ADD', key, ...names(5)],
    ],
    'top-k sketches of long items': (key) => [
      ['TOPK.RESERVE', key, 50, 200, 2, 0.9],
      ['TOPK.ADD', key, ...names(60, 400)],
    ],
  },
};
