import type { DocsEntry } from '../../engine/command-docs.ts';

export const hashDocs = (): DocsEntry[] => [
  { commands: ['HGET', 'HEXISTS', 'HSTRLEN', 'HLEN', 'HSETNX', 'HINCRBY', 'HINCRBYFLOAT'], complexity: 'O(1)' },
  {
    commands: ['HMGET', 'HTTL', 'HPTTL', 'HEXPIRETIME', 'HPEXPIRETIME', 'HGETDEL'],
    complexity: 'O(N) for N fields given.',
  },
  { commands: ['HGETALL', 'HKEYS', 'HVALS'], complexity: 'O(N) for a hash of N fields.' },
  { commands: ['HRANDFIELD'], complexity: 'O(N) for N fields returned.' },
  { commands: ['HSCAN'], complexity: 'O(N) for a `COUNT` of N. A small hash comes whole.' },
  {
    commands: ['HSET'],
    complexity: 'O(N) for N fields given.',
    history: [['4.0.0', 'Takes several fields with their values.']],
  },
  { commands: ['HMSET'], complexity: 'O(N) for N fields given.', deprecated: { since: '4.0.0', replacedBy: '`HSET`' } },
  { commands: ['HDEL'], complexity: 'O(N) for N fields given.', history: [['2.4.0', 'Takes several fields.']] },
  {
    commands: ['HEXPIRE', 'HPEXPIRE', 'HEXPIREAT', 'HPEXPIREAT', 'HPERSIST', 'HGETEX', 'HSETEX'],
    complexity: 'O(N log M) for N fields given and M fields with a TTL.',
  },
];
