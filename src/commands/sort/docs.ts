import type { DocsEntry } from '../shared/docs-entry.ts';

export const sortDocs = (): DocsEntry[] => [
  { commands: ['SORT', 'SORT_RO'], complexity: 'O(N log N) for N elements.' },
];
