import type { DocsEntry } from '../../engine/command-docs.ts';

export const stringDocs = (): DocsEntry[] => [
  { commands: ['GET', 'GETDEL', 'STRLEN', 'INCR', 'DECR', 'INCRBY', 'DECRBY', 'INCRBYFLOAT'], complexity: 'O(1)' },
  { commands: ['GETEX', 'INCREX'], complexity: 'O(1), or O(log N) to change a TTL, for N keys with a TTL.' },
  { commands: ['MGET', 'MSET', 'MSETNX'], complexity: 'O(N) for N keys.' },
  { commands: ['MSETEX'], complexity: 'O(N log M) for N keys given and M keys with a TTL.' },
  { commands: ['DIGEST', 'DELIFEQ'], complexity: 'O(N) for a string of N bytes.' },
  { commands: ['DELEX'], complexity: 'O(1), or O(N) to compare a string of N bytes.' },
  {
    commands: ['SET'],
    complexity: 'O(1), or O(log N) to change a TTL, for N keys with a TTL. A comparison reads the whole string.',
    history: [
      ['2.6.12', 'Takes `NX`, `XX`, `EX` and `PX`.'],
      ['6.0.0', 'Takes `KEEPTTL`.'],
      ['6.2.0', 'Takes `EXAT`, `PXAT` and `GET`.'],
      ['7.0.0', '`GET` can be combined with `NX`.'],
      ['8.4.0', 'Takes `IFEQ`, `IFNE`, `IFDEQ` and `IFDNE`.'],
    ],
  },
  { commands: ['SETNX'], complexity: 'O(1)', deprecated: { since: '2.6.12', replacedBy: '`SET key value NX`' } },
  {
    commands: ['SETEX'],
    complexity: 'O(log N) for N keys with a TTL.',
    deprecated: { since: '2.6.12', replacedBy: '`SET key value EX seconds`' },
  },
  {
    commands: ['PSETEX'],
    complexity: 'O(log N) for N keys with a TTL.',
    deprecated: { since: '2.6.12', replacedBy: '`SET key value PX milliseconds`' },
  },
  { commands: ['GETSET'], complexity: 'O(1)', deprecated: { since: '6.2.0', replacedBy: '`SET key value GET`' } },
  { commands: ['APPEND'], complexity: 'O(N) on average, for N bytes added.' },
  { commands: ['SETRANGE'], complexity: 'O(N) on average, for N bytes written, padding included.' },
  { commands: ['GETRANGE'], complexity: 'O(N) for N bytes returned.' },
  {
    commands: ['SUBSTR'],
    complexity: 'O(N) for N bytes returned.',
    deprecated: { since: '2.0.0', replacedBy: '`GETRANGE`' },
  },
  { commands: ['LCS'], complexity: 'O(N*M) in time and memory, for strings of N and M bytes.' },
];
