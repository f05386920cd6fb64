import { times } from '../shapes.ts';

export const sample = {
  type: 'MBbloomCF',
  refusesCopy: true,
  create: (key) => [
    ['CF.RESERVE', key, 8],
    ['CF.INSERT', key, 'ITEMS', 'pear', 'pear', 'plum', 'fig'],
    ['CF.DEL', key, 'fig'],
  ],
  read: (key) => ['CF.MEXISTS', key, 'pear', 'plum', 'fig'],
  content: [1, 1, 0],
  encoding: 'raw',
  // Redis's rule for digests, applied to the slots in compat/modules/files/sketches.rdb.
  digest: '5780030398471f966775ac9d320d657fe1022924',
  change: (key) => ['CF.ADD', key, 'quince'],
  shapes: {
    'default cuckoo filters': (key) => [['CF.ADD', key, 'a']],
    'cuckoo filters of many layers': (key) => [['CF.INSERT', key, 'ITEMS', ...times(100, () => 'a')]],
  },
};
