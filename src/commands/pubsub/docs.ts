import type { DocsEntry } from '../../engine/command-docs.ts';

export const pubsubDocs = (): DocsEntry[] => [
  {
    commands: ['SUBSCRIBE', 'SSUBSCRIBE', 'UNSUBSCRIBE', 'SUNSUBSCRIBE', 'PUBSUB NUMSUB', 'PUBSUB SHARDNUMSUB'],
    complexity: 'O(N) for N channels.',
  },
  { commands: ['PSUBSCRIBE', 'PUNSUBSCRIBE'], complexity: 'O(N) for N patterns.' },
  { commands: ['PUBLISH'], complexity: 'O(N+M) for N receivers, and M patterns with a subscriber.' },
  { commands: ['SPUBLISH'], complexity: 'O(N) for N receivers.' },
  { commands: ['PUBSUB CHANNELS', 'PUBSUB SHARDCHANNELS'], complexity: 'O(N) for N channels with a subscriber.' },
  { commands: ['PUBSUB NUMPAT'], complexity: 'O(1)' },
];
