import type { DocsEntry } from '../shared/docs-entry.ts';

export const appendOnlyDocs = (): DocsEntry[] => [
  { commands: ['BGREWRITEAOF'], complexity: 'O(N) for data of size N, in steps between other commands.' },
];
