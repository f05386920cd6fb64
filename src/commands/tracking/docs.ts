import type { DocsEntry } from '../../engine/command-docs.ts';

export const trackingDocs = (): DocsEntry[] => [
  { commands: ['CLIENT TRACKING'], complexity: 'O(N*N) for N prefixes, which are checked for overlaps.' },
  { commands: ['CLIENT CACHING', 'CLIENT GETREDIR'], complexity: 'O(1)' },
  { commands: ['CLIENT TRACKINGINFO'], complexity: 'O(N log N) for N prefixes.' },
];
