import type { DocsEntry } from '../../engine/command-docs.ts';

export const transactionsDocs = (): DocsEntry[] => [
  { commands: ['MULTI'], complexity: 'O(1)' },
  { commands: ['EXEC'], complexity: 'That of the queued commands together.' },
  { commands: ['DISCARD', 'UNWATCH'], complexity: 'O(N) for N keys that the client watches.' },
  { commands: ['WATCH'], complexity: 'O(N) for N keys.' },
];
