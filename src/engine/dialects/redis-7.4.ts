import type { ReleaseTable } from './dialect.ts';

export const redis74: ReleaseTable = {
  product: 'redis',
  version: '7.4.7',
  traits: {
    sortReadsNumbersAs: 'c-library',
    embeddedKeyAndString: undefined,
    setDeletesWhenPast: false,
    fieldGrammar: 'fields-last',
    printsShortCoordinates: false,
    capsEntriesRead: false,
  },
  errors: [[/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, '']],
};
