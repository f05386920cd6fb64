import type { DocsEntry } from '../../engine/command-docs.ts';

export const vectorSetDocs = (): DocsEntry[] => [
  { commands: ['VCARD', 'VDIM', 'VINFO', 'VISMEMBER', 'VGETATTR', 'VREM'], complexity: 'O(1)' },
  { commands: ['VADD'], complexity: 'O(D) for D dimensions, or O(D * R) if they are reduced to R.' },
  { commands: ['VEMB', 'VSETATTR'], complexity: 'O(D) for D dimensions.' },
  { commands: ['VSIM', 'VLINKS'], complexity: 'O(N * (D + log K)) for N elements of D dimensions, and K results.' },
  { commands: ['VRANDMEMBER'], complexity: 'O(K) for K results.' },
  { commands: ['VRANGE'], complexity: 'O(N log K) for N elements in the set, and K results.' },
];
