import type { DocsEntry } from '../../engine/command-docs.ts';

export const hyperloglogDocs = (): DocsEntry[] => [
  { commands: ['PFADD'], complexity: 'O(N) for N elements.' },
  { commands: ['PFCOUNT', 'PFMERGE'], complexity: 'O(N) for N keys, each of 16,384 registers.' },
  { commands: ['PFDEBUG'], complexity: 'O(1), over 16,384 registers.', internal: true },
  { commands: ['PFSELFTEST'], complexity: 'O(1): a long test of a fixed size.', internal: true },
];
