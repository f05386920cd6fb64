import { VALKEY_8_1_COMMANDS } from './command-changes.ts';
import type { ReleaseTable } from './dialect.ts';
import { VALKEY_SERVER_ERRORS } from './server-errors.ts';

export const valkey81: ReleaseTable = {
  product: 'valkey',
  version: '8.1.1',
  redisVersion: '7.2.4',
  traits: {
    announcesFlushFirst: false,
    refusesSurplusClientOptions: false,
    fieldTtlCountName: undefined,
    sortReadsNumbersAs: 'c-library',
    printsShortCoordinates: false,
    embeddedKeyAndString: { bytes: 41, withTtl: 33 },
    pastTimeExpires: true,
    setTakesConditionAfterComparison: false,
    bitcountEndIsOptional: true,
    scanRefusesUnknownType: true,
    weighsMembersFirst: true,
    capsEntriesRead: false,
    lastEntryId: 'last-generated',
    refusesLastIdOfNewStream: true,
    lagSeesTrimming: false,
  },
  commands: VALKEY_8_1_COMMANDS,
  errors: [...VALKEY_SERVER_ERRORS, [/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, '']],
};
