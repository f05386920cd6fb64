import type { DocsEntry } from '../../engine/command-docs.ts';

export const replicationDocs = (): DocsEntry[] => [
  { commands: ['REPLICAOF'], complexity: 'O(1). The sync follows in the background.' },
  {
    commands: ['SLAVEOF'],
    complexity: 'O(1). The sync follows in the background.',
    deprecated: { since: '5.0.0', replacedBy: '`REPLICAOF`' },
  },
  { commands: ['ROLE', 'FAILOVER', 'WAIT', 'WAITAOF'], complexity: 'O(N) for N replicas.' },
  { commands: ['SYNC'], complexity: 'O(N) for data of size N, in steps between other commands.' },
  { commands: ['PSYNC'], complexity: 'O(N) for N bytes that the replica missed, or for all the data in a full sync.' },
  { commands: ['REPLCONF'], complexity: 'O(1)', internal: true },
];
