import type { DocsEntry } from '../../engine/command-docs.ts';

export const arrayDocs = (): DocsEntry[] => [
  { commands: ['ARLEN', 'ARCOUNT', 'ARNEXT', 'ARSEEK'], complexity: 'O(1)' },
  { commands: ['ARGET'], complexity: 'O(log N) for N elements in the array.' },
  {
    commands: ['ARSET', 'ARMSET', 'ARINSERT', 'ARDEL', 'ARMGET', 'ARGETRANGE', 'ARLASTITEMS'],
    complexity: 'O(M log N) for M indexes, in an array of N elements.',
  },
  { commands: ['ARRING'], complexity: 'O(M log N) for M values and N elements. O(N log N) if the size has changed.' },
  {
    commands: ['ARSCAN', 'AROP', 'ARDELRANGE'],
    complexity: 'O(M + log N) for M elements in the range, however wide it is, and N in the array.',
  },
  { commands: ['ARGREP'], complexity: 'O(B * P) for B bytes of elements in the range, and predicates of size P.' },
  { commands: ['ARINFO'], complexity: 'O(1), or with FULL O(S) for S slices.' },
];
