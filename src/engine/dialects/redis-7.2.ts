import type { ReleaseTable } from './dialect.ts';

export const redis72: ReleaseTable = {
  product: 'redis',
  version: '7.2.11',
  traits: {
    capsEntriesRead: false,
    lastEntryId: 'absent',
  },
  errors: [[/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, '']],
};
