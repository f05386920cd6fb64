import type { DocsEntry } from '../../engine/command-docs.ts';

const FRACTIONAL_TIMEOUT = 'The timeout can have a fraction.';

export const listDocs = (): DocsEntry[] => [
  {
    commands: ['LPUSH', 'RPUSH'],
    complexity: 'O(N) for N elements added.',
    history: [['2.4.0', 'Takes several elements.']],
  },
  {
    commands: ['LPUSHX', 'RPUSHX'],
    complexity: 'O(N) for N elements added.',
    history: [['4.0.0', 'Takes several elements.']],
  },
  { commands: ['LPOP', 'RPOP'], complexity: 'O(N) for N elements returned.', history: [['6.2.0', 'Takes a count.']] },
  { commands: ['BLPOP', 'BRPOP'], complexity: 'O(N) for N keys.', history: [['6.0.0', FRACTIONAL_TIMEOUT]] },
  { commands: ['LMPOP', 'BLMPOP'], complexity: 'O(N+M) for N keys and M elements returned.' },
  { commands: ['LLEN', 'LMOVE', 'BLMOVE'], complexity: 'O(1)' },
  {
    commands: ['RPOPLPUSH'],
    complexity: 'O(1)',
    deprecated: { since: '6.2.0', replacedBy: '`LMOVE source destination RIGHT LEFT`' },
  },
  {
    commands: ['BRPOPLPUSH'],
    complexity: 'O(1)',
    deprecated: { since: '6.2.0', replacedBy: '`BLMOVE source destination RIGHT LEFT timeout`' },
    history: [['6.0.0', FRACTIONAL_TIMEOUT]],
  },
  { commands: ['LINDEX', 'LSET'], complexity: 'O(N) for an index that is N elements from the nearer end.' },
  { commands: ['LRANGE'], complexity: 'O(N+M) for M elements that start N elements from the nearer end.' },
  { commands: ['LTRIM'], complexity: 'O(N) for N elements removed.' },
  { commands: ['LINSERT', 'LREM', 'LPOS'], complexity: 'O(N) for a list of N elements.' },
];
