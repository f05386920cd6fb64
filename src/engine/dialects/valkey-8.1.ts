import type { ReleaseTable } from './dialect.ts';

export const valkey81: ReleaseTable = {
  product: 'valkey',
  version: '8.1.1',
  redisVersion: '7.2.4',
  traits: {
    capsEntriesRead: false,
    lastEntryId: 'last-generated',
    lagSeesTrimming: false,
  },
  errors: [[/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, '']],
};
