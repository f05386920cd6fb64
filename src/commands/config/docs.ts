import type { DocsEntry } from '../../engine/command-docs.ts';

export const configDocs = (): DocsEntry[] => [
  {
    commands: ['CONFIG GET'],
    complexity: "O(N*M) for N patterns and the server's M parameters.",
    history: [['7.0.0', 'Takes several patterns.']],
  },
  {
    commands: ['CONFIG SET'],
    complexity: 'O(N) for N parameters. A new limit or eviction policy may visit every key.',
    history: [['7.0.0', 'Takes several parameters, and sets all or none.']],
  },
  { commands: ['CONFIG RESETSTAT'], complexity: "O(N) for the server's N commands." },
  { commands: ['CONFIG REWRITE'], complexity: 'O(N) for N parameters and lines of the file.' },
];
