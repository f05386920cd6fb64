import type { DocsEntry } from '../../engine/command-docs.ts';

export const serverDocs = (): DocsEntry[] => [
  {
    commands: ['INFO'],
    complexity: 'O(N) for N clients, databases and commands. `keysizes` visits up to 10,000 keys.',
    history: [['7.0.0', 'Takes several sections.']],
  },
  { commands: ['DEBUG'], complexity: 'Depends on the subcommand.', internal: true },
  { commands: ['LOLWUT', 'TIME', 'MODULE LIST', 'MODULE LOAD', 'MODULE LOADEX', 'MODULE UNLOAD'], complexity: 'O(1)' },
  {
    commands: ['SHUTDOWN'],
    complexity: 'O(N) when it saves data of size N.',
    history: [['7.0.0', 'Takes `NOW`, `FORCE` and `ABORT`.']],
  },
  { commands: ['COMMAND', 'COMMAND COUNT', 'COMMAND LIST'], complexity: "O(N) for the server's N commands." },
  {
    commands: ['COMMAND INFO'],
    complexity: 'O(N) for N commands described.',
    history: [['7.0.0', 'Without a name, it describes every command.']],
  },
  { commands: ['COMMAND DOCS'], complexity: "O(N) for the server's N commands." },
  { commands: ['COMMAND GETKEYS', 'COMMAND GETKEYSANDFLAGS'], complexity: 'O(N) for N arguments.' },
];
