import type { ReleaseTable } from './dialect.ts';

export const valkey91: ReleaseTable = {
  product: 'valkey',
  version: '9.1.0',
  redisVersion: '7.2.4',
  traits: {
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
    capsEntriesRead: false,
    lastEntryId: 'last-generated',
    lagSeesTrimming: false,
  },
  errors: [
    ['ERR invalid numkeys value', '$& or out of range'],
    ['ERR wrong number of key-value pairs', 'ERR syntax error'],
    [/(?<=^ERR exactly one of )BYRADIUS and BYBOX/, 'BYRADIUS, BYBOX and BYPOLYGON'],
    [/(?<=^ERR Unbalanced 'xread' .* an ID), '\+',/, ''],
  ],
};
