import type { DocsEntry } from '../../engine/command-docs.ts';

export const connectionDocs = (): DocsEntry[] => [
  {
    commands: [
      ...['PING', 'ECHO', 'CLIENT ID', 'CLIENT SETNAME', 'CLIENT GETNAME', 'CLIENT SETINFO', 'CLIENT REPLY'],
      ...['CLIENT NO-TOUCH', 'CLIENT NO-EVICT', 'CLIENT INFO', 'CLIENT UNBLOCK', 'CLIENT IMPORT-SOURCE'],
    ],
    complexity: 'O(1)',
  },
  { commands: ['CLIENT CAPA'], complexity: 'O(N) for N capabilities.' },
  { commands: ['QUIT'], complexity: 'O(1)', deprecated: { since: '7.2.0', replacedBy: 'closing the socket' } },
  { commands: ['RESET'], complexity: 'O(N) for N subscriptions and watched keys of the client.' },
  {
    commands: ['AUTH'],
    complexity: 'O(N) for a user with N passwords.',
    history: [['6.0.0', 'Takes a user name before the password.']],
  },
  {
    commands: ['HELLO'],
    complexity: 'O(1)',
    history: [['6.2.0', 'Without a version, it describes the connection and changes nothing.']],
  },
  {
    commands: ['CLIENT LIST'],
    complexity: 'O(N) for N clients.',
    history: [
      ['2.8.12', 'Shows `id`.'],
      ['5.0.0', 'Can filter by `TYPE`.'],
      ['6.0.0', 'Shows `user`.'],
      ['6.2.0', 'Can filter by `ID`, and shows `laddr`, `redir`, `argv-mem` and `tot-mem`.'],
      ['7.0.0', 'Shows `resp`, `rbs`, `rbp` and `multi-mem`.'],
      ['7.0.3', 'Shows `ssub`.'],
      ['7.2.0', 'Shows `lib-name` and `lib-ver`.'],
      ['7.4.0', 'Shows `watch`.'],
      ['8.0.0', 'Shows `io-thread`.'],
    ],
  },
  {
    commands: ['CLIENT KILL'],
    complexity: 'O(N) for N clients.',
    history: [
      ['2.8.12', 'Takes filters in place of an address.'],
      ['2.8.12', 'Can filter by `ID`.'],
      ['3.2.0', '`TYPE` can be `master`.'],
      ['5.0.0', '`TYPE` can be `replica`, which means the same as `slave`.'],
      ['6.2.0', 'Can filter by `LADDR`.'],
      ['7.4.0', 'Can filter by `MAXAGE`.'],
    ],
  },
  {
    commands: ['CLIENT PAUSE'],
    complexity: 'O(1)',
    history: [['6.2.0', 'Takes a mode, so that `WRITE` can pause writes alone.']],
  },
  { commands: ['CLIENT UNPAUSE'], complexity: 'O(N) for N paused clients.' },
];
