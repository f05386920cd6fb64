import type { ReleaseTable } from './dialect.ts';

export const redis80: ReleaseTable = {
  product: 'redis',
  version: '8.0.2',
  traits: {
    capsEntriesRead: false,
  },
};
