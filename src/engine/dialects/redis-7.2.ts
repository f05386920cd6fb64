import type { ReleaseTable } from './dialect.ts';

export const redis72: ReleaseTable = {
  product: 'redis',
  version: '7.2.11',
  traits: {
    sortReadsNumbersAs: 'c-library',
    embeddedKeyAndString: undefined,
    setDeletesWhenPast: false,
    fieldGrammar: 'fields-last',
    printsShortCoordinates: false,
    checksBitRangeFirst: false,
    lremRefusesLowestCount: false,
    readsNegativeCursors: true,
    capsEntriesRead: false,
    lastEntryId: 'absent',
  },
  errors: [[/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, '']],
};
