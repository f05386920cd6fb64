import type { DocsEntry } from '../../engine/command-docs.ts';

export const bitmapDocs = (): DocsEntry[] => [
  { commands: ['GETBIT'], complexity: 'O(1)' },
  { commands: ['SETBIT'], complexity: 'O(1), and O(N) when the string grows by N bytes.' },
  {
    commands: ['BITCOUNT', 'BITPOS'],
    complexity: 'O(N) for a range of N bytes.',
    history: [['7.0.0', 'The range can be given in bits, with `BIT`.']],
  },
  { commands: ['BITOP'], complexity: 'O(N*M) for M strings, of which the longest has N bytes.' },
  { commands: ['BITFIELD'], complexity: 'O(N) for N operations, and O(M) when the string grows by M bytes.' },
  { commands: ['BITFIELD_RO'], complexity: 'O(N) for N operations.' },
];
