import type { ReleaseTable } from './dialect.ts';

export const redis80: ReleaseTable = {
  product: 'redis',
  version: '8.0.2',
  traits: {
    readsLooseScoreRanges: false,
    sortReadsNumbersAs: 'range',
    embeddedKeyAndString: undefined,
    setDeletesWhenPast: false,
    fieldGrammar: 'fields-last',
    capsEntriesRead: false,
  },
};
