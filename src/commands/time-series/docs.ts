import type { DocsEntry } from '../../engine/command-docs.ts';

const LABEL_QUERY = 'O(M log M) for the M series that its narrowest filter lists';
const BUILDS_INDEX = 'The first query by labels visits every key.';

export const timeSeriesDocs = (): DocsEntry[] => [
  { commands: ['TS.CREATE', 'TS.ALTER'], complexity: 'O(L) for L labels.' },
  { commands: ['TS.GET'], complexity: 'O(1).' },
  {
    commands: ['TS.ADD', 'TS.MADD', 'TS.INCRBY', 'TS.DECRBY'],
    complexity:
      'O(R) a sample for R rules. A late sample rewrites its chunk, and one that is not the newest has each rule read its bucket.',
  },
  {
    commands: ['TS.DEL'],
    complexity: 'O(C) for C chunks. It rewrites two of them, and each rule reads three buckets.',
  },
  { commands: ['TS.CREATERULE', 'TS.DELETERULE'], complexity: 'O(R) for R rules of the source.' },
  {
    commands: ['TS.INFO'],
    complexity: 'O(L + R + S) for L labels, R rules and S samples in a chunk; with DEBUG, also O(C) for C chunks.',
  },
  {
    commands: ['TS.RANGE', 'TS.REVRANGE'],
    complexity: 'O(log C + N) for C chunks and N samples in the chunks that it reads.',
  },
  { commands: ['TS.QUERYINDEX', 'TS.MGET'], complexity: `${LABEL_QUERY}. ${BUILDS_INDEX}` },
  {
    commands: ['TS.MRANGE', 'TS.MREVRANGE'],
    complexity: `${LABEL_QUERY}, and O(N) for N samples, or O(N log N) with GROUPBY. ${BUILDS_INDEX}`,
  },
];
