import type { DocsEntry } from '../../engine/command-docs.ts';

export const controlDocs = (): DocsEntry[] => [
  {
    commands: ['RESPITE FREEZE', 'RESPITE UNFREEZE', 'RESPITE SETTIME', 'RESPITE ADVANCE'],
    complexity: 'O(N log M) for N keys that expire, out of M with a TTL.',
  },
  {
    commands: ['RESPITE FAULT', 'RESPITE PARTITION', 'RESPITE PAUSE', 'RESPITE STATUS'],
    complexity: 'O(N) at most, for N faults.',
  },
  { commands: ['RESPITE HEAL', 'RESPITE CLEARFAULTS'], complexity: 'O(N+M) for N faults that hold M clients.' },
  { commands: ['RESPITE DROPCONNECTIONS'], complexity: 'O(N) for N clients.' },
];
