import { times } from '../shapes.ts';

export const sample = {
  type: 'TDIS-TYPE',
  refusesCopy: true,
  create: (key) => [
    ['TDIGEST.CREATE', key],
    ['TDIGEST.ADD', key, 8, -3, 4, 4, 4, 15, 0.5, 23],
  ],
  read: (key) => ['TDIGEST.QUANTILE', key, 0.125, 0.5, 0.75],
  content: ['0.5', '4', '15'],
  encoding: 'raw',
  // Redis's rule for digests, applied to '-3 23 8': the least value, the greatest, and their number.
  digest: '1de9930c9a6707bd14c819230ce67d2128eee867',
  change: (key) => ['TDIGEST.ADD', key, 1],
  shapes: {
    'small t-digests': (key) => [
      ['TDIGEST.CREATE', key],
      ['TDIGEST.ADD', key, 1, 2, 3],
    ],
    'large t-digests': (key) => [
      ['TDIGEST.CREATE', key, 'COMPRESSION', 500],
      ['TDIGEST.ADD', key, ...times(1100, (index) => index)],
    ],
  },
};
