import type { ReleaseTable } from './dialect.ts';

export const redis74: ReleaseTable = {
  product: 'redis',
  version: '7.4.7',
  traits: {
    capsEntriesRead: false,
  },
  errors: [[/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, '']],
};
