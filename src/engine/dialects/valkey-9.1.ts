import type { ReleaseTable } from './dialect.ts';

export const valkey91: ReleaseTable = {
  product: 'valkey',
  version: '9.1.0',
  redisVersion: '7.2.4',
  traits: {
    capsEntriesRead: false,
    lastEntryId: 'last-generated',
    lagSeesTrimming: false,
  },
  errors: [[/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, '']],
};
