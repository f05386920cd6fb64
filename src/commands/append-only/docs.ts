import type { DocsEntry } from '../../engine/command-docs.ts';

export const appendOnlyDocs = (): DocsEntry[] => [
  { commands: ['BGREWRITEAOF'], complexity: 'O(N) for data of size N, in steps between other commands.' },
];
