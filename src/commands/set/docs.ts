import type { DocsEntry } from '../../engine/command-docs.ts';

export const setDocs = (): DocsEntry[] => [
  {
    commands: ['SADD', 'SREM'],
    complexity: 'O(N) for N members given.',
    history: [['2.4.0', 'Takes several members.']],
  },
  { commands: ['SMOVE', 'SCARD', 'SISMEMBER'], complexity: 'O(1)' },
  { commands: ['SMISMEMBER'], complexity: 'O(N) for N members given.' },
  { commands: ['SMEMBERS'], complexity: 'O(N) for a set of N members.' },
  { commands: ['SSCAN'], complexity: 'O(N) for a `COUNT` of N. A small set comes whole.' },
  { commands: ['SPOP'], complexity: 'O(N) for N members returned.', history: [['3.2.0', 'Takes a count.']] },
  { commands: ['SRANDMEMBER'], complexity: 'O(N) for N members returned.', history: [['2.6.0', 'Takes a count.']] },
  {
    commands: ['SINTER', 'SINTERCARD', 'SINTERSTORE'],
    complexity: 'O(N*M) for M sets, of which the smallest has N members.',
  },
  { commands: ['SUNION', 'SUNIONSTORE'], complexity: 'O(N) for N members in all the sets.' },
  { commands: ['SDIFF', 'SDIFFSTORE'], complexity: 'O(N) for N members in all the sets.' },
];
