import type { DocsEntry } from '../../engine/command-docs.ts';

export const bloomDocs = (): DocsEntry[] => [
  { commands: ['BF.CARD'], complexity: 'O(1)' },
  { commands: ['BF.RESERVE'], complexity: 'O(C) for a capacity of C.' },
  {
    commands: ['BF.ADD', 'BF.MADD', 'BF.INSERT', 'BF.EXISTS', 'BF.MEXISTS'],
    complexity: 'O(L * H) an item, for L layers of H hashes.',
  },
  { commands: ['BF.INFO'], complexity: 'O(L) for L layers.' },
  { commands: ['BF.DEBUG'], complexity: 'O(L) for L layers.', internal: true },
  { commands: ['BF.SCANDUMP', 'BF.LOADCHUNK'], complexity: 'O(L + B) for L layers and a chunk of B bytes.' },
];

export const cuckooDocs = (): DocsEntry[] => [
  { commands: ['CF.INFO'], complexity: 'O(1)' },
  { commands: ['CF.DEBUG'], complexity: 'O(1)', internal: true },
  { commands: ['CF.RESERVE'], complexity: 'O(C) for a capacity of C.' },
  {
    commands: ['CF.ADD', 'CF.ADDNX', 'CF.INSERT', 'CF.INSERTNX'],
    complexity: 'O((L + I) * B) an item, for L layers, I iterations and buckets of size B.',
  },
  {
    commands: ['CF.EXISTS', 'CF.MEXISTS', 'CF.COUNT'],
    complexity: 'O(L * B) an item, for L layers and buckets of size B.',
  },
  { commands: ['CF.DEL'], complexity: 'O(L * B) for L layers and buckets of size B. Now and then it compacts.' },
  { commands: ['CF.COMPACT'], complexity: 'O(S * L * B) for S slots, L layers and buckets of size B.', internal: true },
  { commands: ['CF.SCANDUMP', 'CF.LOADCHUNK'], complexity: 'O(L + B) for L layers and a chunk of B bytes.' },
];

export const countMinDocs = (): DocsEntry[] => [
  { commands: ['CMS.INFO'], complexity: 'O(1)' },
  { commands: ['CMS.INITBYDIM', 'CMS.INITBYPROB'], complexity: 'O(W * D) for a width of W and a depth of D.' },
  { commands: ['CMS.INCRBY', 'CMS.QUERY'], complexity: 'O(D) an item, for a depth of D.' },
  { commands: ['CMS.MERGE'], complexity: 'O(S * W * D) for S sources with a width of W and a depth of D.' },
];

export const topKDocs = (): DocsEntry[] => [
  { commands: ['TOPK.INFO'], complexity: 'O(1)' },
  { commands: ['TOPK.RESERVE'], complexity: 'O(K + W * D) for a width of W and a depth of D.' },
  {
    commands: ['TOPK.ADD', 'TOPK.INCRBY'],
    complexity: 'O(K + D * I) an item, for a depth of D and an increment of I.',
  },
  { commands: ['TOPK.QUERY'], complexity: 'O(K) an item.' },
  { commands: ['TOPK.COUNT'], complexity: 'O(K + D) an item, for a depth of D.' },
  { commands: ['TOPK.LIST'], complexity: 'O(K log K)' },
];

export const tDigestDocs = (): DocsEntry[] => [
  { commands: ['TDIGEST.CREATE', 'TDIGEST.RESET', 'TDIGEST.INFO', 'TDIGEST.MIN', 'TDIGEST.MAX'], complexity: 'O(1)' },
  { commands: ['TDIGEST.ADD'], complexity: 'Amortised O(log C) a value, for a compression of C.' },
  { commands: ['TDIGEST.MERGE'], complexity: 'O(S * C log C) for S sources with a compression of C.' },
  {
    commands: [
      ...['TDIGEST.QUANTILE', 'TDIGEST.CDF', 'TDIGEST.RANK', 'TDIGEST.REVRANK'],
      ...['TDIGEST.BYRANK', 'TDIGEST.BYREVRANK', 'TDIGEST.TRIMMED_MEAN'],
    ],
    complexity: 'O(C + N log C) for N inputs and a compression of C. O(C log C) more if values were added before.',
  },
];
