import { VALKEY_9_1_COMMANDS } from './command-changes.ts';
import type { ReleaseTable } from './dialect.ts';
import { VALKEY_9_1_SERVER_ERRORS } from './server-errors.ts';

export const valkey91: ReleaseTable = {
  product: 'valkey',
  version: '9.1.0',
  redisVersion: '7.2.4',
  traits: {
    asksForLoginFirst: true,
    namesCommandBarredFromTransaction: true,
    namesFailedScript: false,
    announcesFlushFirst: false,
    refusesSurplusClientOptions: false,
    fieldTtlCountName: 'keys_with_volatile_items',
    sortReadsNumbersAs: 'terminated-argument',
    printsShortCoordinates: false,
    embeddedKeyAndString: { bytes: 113, withTtl: 105 },
    pastTimeExpires: true,
    setTakesConditionAfterComparison: false,
    bitcountEndIsOptional: true,
    scanRefusesUnknownType: true,
    readsHexadecimalFloats: false,
    readsLooseScoreRanges: false,
    namesMissingCentre: true,
    msetexAnnouncesTtlFirst: false,
    getexChecksTimeFirst: true,
    fieldGrammar: 'valkey',
    packsFieldTtls: false,
    weighsMembersFirst: true,
    capsEntriesRead: false,
    lastEntryId: 'last-generated',
    lagSeesTrimming: false,
  },
  commands: VALKEY_9_1_COMMANDS,
  errors: [
    ...VALKEY_9_1_SERVER_ERRORS,
    ['ERR invalid numkeys value', '$& or out of range'],
    ['ERR wrong number of key-value pairs', 'ERR syntax error'],
    [/(?<=^ERR exactly one of )BYRADIUS and BYBOX/, 'BYRADIUS, BYBOX and BYPOLYGON'],
    [/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, ''],
  ],
};
