import { REDIS_7_2_COMMANDS } from './command-changes.ts';
import type { ReleaseTable } from './dialect.ts';
import { REDIS_7_2_SERVER_ERRORS } from './server-errors.ts';

export const redis72: ReleaseTable = {
  product: 'redis',
  version: '7.2.11',
  traits: {
    announcesFlushFirst: false,
    fieldTtlCountName: undefined,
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
  commands: REDIS_7_2_COMMANDS,
  errors: [...REDIS_7_2_SERVER_ERRORS, [/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, '']],
};
