/** How the data commands differ between releases. The values in `LATEST_DATA_TRAITS` are Redis 8.8's. */
export interface DataTraits {
  /** Whether a score, a weight or a coordinate may be hexadecimal, as `0x10`. */
  readonly readsHexadecimalFloats: boolean;
  /** Whether an end of a score range may also be hexadecimal, or begin with white space. */
  readonly readsLooseScoreRanges: boolean;
  /**
   * How SORT reads a number: as any float argument, as such an argument that ends at a zero byte, as the end of a score
   * range, as either the first or the third, or as the C library does.
   */
  readonly sortReadsNumbersAs: 'argument' | 'terminated-argument' | 'range' | 'argument-or-range' | 'c-library';
  /** Whether a coordinate has as few digits as will identify it. Otherwise it has 17 decimals. */
  readonly printsShortCoordinates: boolean;
  /** Whether the error for a centre that the set lacks names that member. */
  readonly namesMissingCentre: boolean;
  /** Whether ZADD's longest member decides the encoding before any is added, so that a score of -0 before it stays. */
  readonly weighsMembersFirst: boolean;
  /** The most bytes of a key and its string together that OBJECT ENCODING calls `embstr`, if the key counts at all. */
  readonly embeddedKeyAndString: { readonly bytes: number; readonly withTtl: number } | undefined;
  /** Whether SET with a time in the past deletes the key. Otherwise it stores one that has expired. */
  readonly setDeletesWhenPast: boolean;
  /** Whether a key or a field that is given a time in the past counts as expired. Otherwise it counts as deleted. */
  readonly pastTimeExpires: boolean;
  /** Whether SET's IFEQ may be repeated, or followed by NX or XX. */
  readonly setTakesConditionAfterComparison: boolean;
  /** Whether MSETEX sends a key's `expire` event before its `set` event. */
  readonly msetexAnnouncesTtlFirst: boolean;
  /** Whether GETEX refuses a bad time even if there is no string to give it to. */
  readonly getexChecksTimeFirst: boolean;
  /** Whether BITCOUNT and BITPOS refuse a bad range even if there is no string to apply it to. */
  readonly checksBitRangeFirst: boolean;
  /** Whether BITCOUNT takes a start without an end. */
  readonly bitcountEndIsOptional: boolean;
  /** Whether LREM refuses the lowest 64-bit count, which has no opposite. */
  readonly lremRefusesLowestCount: boolean;
  /** Whether a cursor may be empty or negative, and may not begin with white space. */
  readonly readsNegativeCursors: boolean;
  /** Whether SCAN refuses a TYPE that does not exist. Otherwise it finds no key. */
  readonly scanRefusesUnknownType: boolean;
  /** How the commands with `FIELDS` read their arguments: see `commands/hash/grammars`. */
  readonly fieldGrammar: 'any-order' | 'fields-last' | 'valkey';
  /** Whether a small hash stays compact once a field has a TTL. */
  readonly packsFieldTtls: boolean;
}

export const LATEST_DATA_TRAITS: DataTraits = {
  readsHexadecimalFloats: true,
  readsLooseScoreRanges: true,
  sortReadsNumbersAs: 'argument',
  printsShortCoordinates: true,
  namesMissingCentre: false,
  weighsMembersFirst: false,
  embeddedKeyAndString: { bytes: 41, withTtl: 41 },
  setDeletesWhenPast: true,
  pastTimeExpires: false,
  setTakesConditionAfterComparison: true,
  msetexAnnouncesTtlFirst: true,
  getexChecksTimeFirst: false,
  checksBitRangeFirst: true,
  bitcountEndIsOptional: false,
  lremRefusesLowestCount: true,
  readsNegativeCursors: false,
  scanRefusesUnknownType: false,
  fieldGrammar: 'any-order',
  packsFieldTtls: true,
};
