import { REDIS_8_0_COMMANDS } from './command-changes.ts';
import type { ReleaseTable } from './dialect.ts';
import { OLDER_SERVER_ERRORS } from './server-errors.ts';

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
  commands: REDIS_8_0_COMMANDS,
  errors: OLDER_SERVER_ERRORS,
};
