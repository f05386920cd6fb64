import { REDIS_7_4_COMMANDS } from './command-changes.ts';
import type { ReleaseTable } from './dialect.ts';
import { OLDER_SERVER_ERRORS } from './server-errors.ts';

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
  commands: REDIS_7_4_COMMANDS,
  errors: [...OLDER_SERVER_ERRORS, [/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, '']],
};
