import type { DocsEntry } from '../../engine/command-docs.ts';

export const observationDocs = (): DocsEntry[] => [
  { commands: ['COMMANDLOG GET', 'COMMANDLOG RESET'], complexity: 'O(N) for N entries.' },
  { commands: ['COMMANDLOG LEN'], complexity: 'O(1)' },
  { commands: ['MONITOR', 'SLOWLOG LEN', 'SLOWLOG RESET', 'MEMORY USAGE', 'MEMORY MALLOC-STATS'], complexity: 'O(1)' },
  {
    commands: ['SLOWLOG GET'],
    complexity: 'O(N) for N entries in the log.',
    history: [['4.0.0', "Each entry also has the client's address and name."]],
  },
  { commands: ['LATENCY LATEST', 'LATENCY DOCTOR', 'LATENCY RESET'], complexity: 'O(N) for N kinds of event.' },
  {
    commands: ['LATENCY HISTORY', 'LATENCY GRAPH'],
    complexity: 'O(1), because an event keeps a fixed number of samples.',
  },
  { commands: ['LATENCY HISTOGRAM'], complexity: 'O(N) for N commands.' },
  {
    commands: ['MEMORY STATS', 'MEMORY DOCTOR'],
    complexity: 'O(N) for N clients, databases and pages with free space.',
  },
  { commands: ['HOTKEYS STOP', 'HOTKEYS RESET'], complexity: 'O(1)' },
  { commands: ['HOTKEYS START'], complexity: 'O(N log N) for N slots named.' },
  { commands: ['HOTKEYS GET'], complexity: 'O(N log N) for N keys ranked, which are at most 4,096.' },
  { commands: ['MEMORY PURGE'], complexity: 'O(N) for N keys moved.' },
];
