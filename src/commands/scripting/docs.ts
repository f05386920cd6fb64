import type { DocsEntry } from '../../engine/command-docs.ts';

export const scriptingDocs = (): DocsEntry[] => [
  { commands: ['SCRIPT SHOW'], complexity: 'O(N) for a script of N bytes.' },
  {
    commands: ['EVAL', 'EVAL_RO', 'EVALSHA', 'EVALSHA_RO', 'FCALL', 'FCALL_RO'],
    complexity: 'That of the Lua code, and of the commands that it calls.',
  },
  { commands: ['SCRIPT LOAD', 'FUNCTION LOAD'], complexity: 'O(N) for N bytes of source.' },
  { commands: ['SCRIPT EXISTS'], complexity: 'O(N) for N digests.' },
  {
    commands: ['SCRIPT FLUSH'],
    complexity: 'O(N) for N cached scripts.',
    history: [['6.2.0', 'Takes `SYNC` or `ASYNC`.']],
  },
  { commands: ['SCRIPT DEBUG', 'SCRIPT KILL', 'FUNCTION KILL'], complexity: 'O(1)' },
  {
    commands: ['FUNCTION DELETE', 'FUNCTION FLUSH', 'FUNCTION LIST', 'FUNCTION STATS'],
    complexity: 'O(N) for N functions.',
  },
];
