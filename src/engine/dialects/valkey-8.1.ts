import type { ReleaseTable } from './dialect.ts';

export const valkey81: ReleaseTable = {
  product: 'valkey',
  version: '8.1.1',
  redisVersion: '7.2.4',
  traits: {
    sortReadsNumbersAs: 'c-library',
    printsShortCoordinates: false,
    embeddedKeyAndString: { bytes: 41, withTtl: 33 },
    pastTimeExpires: true,
    setTakesConditionAfterComparison: false,
    bitcountEndIsOptional: true,
    scanRefusesUnknownType: true,
    capsEntriesRead: false,
    lastEntryId: 'last-generated',
    lagSeesTrimming: false,
  },
  errors: [[/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, '']],
};
