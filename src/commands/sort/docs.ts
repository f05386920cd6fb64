import type { DocsEntry } from '../../engine/command-docs.ts';

export const sortDocs = (): DocsEntry[] => [
  { commands: ['SORT', 'SORT_RO'], complexity: 'O(N log N) for N elements.' },
];
