import type { DocsEntry } from '../../engine/command-docs.ts';

export const keysDocs = (): DocsEntry[] => [
  { commands: ['DEL', 'UNLINK'], complexity: 'O(N) for N keys. The garbage collector frees large values later.' },
  { commands: ['EXISTS'], complexity: 'O(N) for N keys.', history: [['3.0.3', 'Takes several keys.']] },
  { commands: ['TOUCH'], complexity: 'O(N) for N keys.' },
  {
    commands: [
      ...['TYPE', 'EXPIRETIME', 'PEXPIRETIME', 'RENAME', 'MOVE', 'DBSIZE', 'SELECT', 'OBJECT ENCODING'],
      ...['OBJECT FREQ', 'OBJECT IDLETIME', 'OBJECT REFCOUNT'],
    ],
    complexity: 'O(1)',
  },
  {
    commands: ['EXPIRE', 'PEXPIRE', 'EXPIREAT', 'PEXPIREAT'],
    complexity: 'O(log N) for N keys with a TTL.',
    history: [['7.0.0', 'Takes a condition: `NX`, `XX`, `GT` or `LT`.']],
  },
  { commands: ['PERSIST'], complexity: 'O(log N) for N keys with a TTL.' },
  { commands: ['TTL', 'PTTL'], complexity: 'O(1)', history: [['2.8.0', 'A missing key gives -2, no longer -1.']] },
  { commands: ['KEYS'], complexity: 'O(N) for N keys in the database.' },
  { commands: ['SCAN'], complexity: 'O(N) for a `COUNT` of N.', history: [['6.0.0', 'Can filter by `TYPE`.']] },
  { commands: ['RANDOMKEY'], complexity: 'O(1) on average, and O(N) when it comes across N expired keys.' },
  {
    commands: ['RENAMENX'],
    complexity: 'O(1)',
    history: [['3.2.0', 'Renaming a key to its own name is no longer an error.']],
  },
  { commands: ['COPY'], complexity: 'O(N) for a value of size N.' },
  {
    commands: ['FLUSHDB'],
    complexity: 'O(N) for N keys in all databases, or O(1) when no other database has any.',
    history: [
      ['4.0.0', 'Takes `ASYNC`.'],
      ['6.2.0', 'Takes `SYNC`.'],
    ],
  },
  {
    commands: ['FLUSHALL'],
    complexity: 'O(N) for N databases. The garbage collector frees the data later.',
    history: [
      ['4.0.0', 'Takes `ASYNC`.'],
      ['6.2.0', 'Takes `SYNC`.'],
    ],
  },
  { commands: ['SWAPDB'], complexity: 'O(N) for N keys that clients watch or wait for.' },
];
