import type { DocsEntry } from '../../engine/command-docs.ts';

export const aclDocs = (): DocsEntry[] => [
  {
    commands: ['ACL SETUSER'],
    complexity: 'O(N) for N rules, and a check of each connected client.',
    history: [
      ['6.2.0', 'Takes rules for channels.'],
      ['7.0.0', 'Takes selectors, and key patterns that allow only reads or only writes.'],
    ],
  },
  {
    commands: ['ACL GETUSER'],
    complexity: 'O(N) for a user with N rules.',
    history: [
      ['6.2.0', 'Also reports the channels.'],
      ['7.0.0', 'Also reports the selectors, and gives keys and channels as rules instead of lists.'],
    ],
  },
  { commands: ['ACL DELUSER'], complexity: 'O(N*M) for N users and M clients.' },
  { commands: ['ACL LIST', 'ACL USERS', 'ACL SAVE'], complexity: 'O(N log N) for N users.' },
  { commands: ['ACL LOAD'], complexity: 'O(N) for N rules, and a check of each connected client.' },
  { commands: ['ACL WHOAMI', 'ACL GENPASS'], complexity: 'O(1)' },
  { commands: ['ACL CAT'], complexity: "O(N) for the server's N commands." },
  { commands: ['ACL DRYRUN'], complexity: 'O(N*M) for N arguments and M rules.' },
  {
    commands: ['ACL LOG'],
    complexity: 'O(N) for N entries in the log.',
    history: [['7.2.0', 'Each entry also has an id, and the times of its first and last occurrence.']],
  },
];
