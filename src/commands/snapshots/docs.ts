import type { DocsEntry } from '../../engine/command-docs.ts';

const RESTORING =
  'O(N) for a value of size N, or O(N log N) for a sorted set, or where fields have TTLs or entries are pending.';

export const snapshotsDocs = (): DocsEntry[] => [
  { commands: ['SAVE'], complexity: 'O(N) for data of size N.' },
  {
    commands: ['BGSAVE'],
    complexity: 'O(N) for data of size N, in steps between other commands.',
    history: [['3.2.2', 'Takes `SCHEDULE`.']],
  },
  { commands: ['LASTSAVE'], complexity: 'O(1)' },
  { commands: ['DUMP'], complexity: 'O(N) for a value of size N.' },
  {
    commands: ['RESTORE'],
    complexity: RESTORING,
    history: [
      ['3.0.0', 'Takes `REPLACE`.'],
      ['5.0.0', 'Takes `ABSTTL`.'],
      ['5.0.0', 'Takes `IDLETIME` and `FREQ`.'],
    ],
  },
  {
    commands: ['RESTORE-ASKING'],
    complexity: RESTORING,
    internal: true,
    history: [
      ['3.0.0', 'Takes `REPLACE`.'],
      ['5.0.0', 'Takes `ABSTTL`.'],
      ['5.0.0', 'Takes `IDLETIME` and `FREQ`.'],
    ],
  },
  {
    commands: ['MIGRATE'],
    complexity: 'O(N) for values of size N, and the time that the target takes to restore them.',
    history: [
      ['3.0.0', 'Takes `COPY` and `REPLACE`.'],
      ['3.0.6', 'Takes several keys, after `KEYS`.'],
      ['4.0.7', 'Takes a password, after `AUTH`.'],
      ['6.0.0', 'Takes a user and a password, after `AUTH2`.'],
    ],
  },
  { commands: ['FUNCTION DUMP', 'FUNCTION RESTORE'], complexity: 'O(N) for N bytes of source.' },
];
