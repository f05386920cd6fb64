// The bounds of search. docs/limits.md lists them.

export const MAX_INDEXES = 10_000;
export const MAX_FIELDS = 1024;
/** Without MAXTEXTFIELDS, and with it. */
export const MAX_TEXT_FIELDS = 32;
export const MAX_WIDE_TEXT_FIELDS = 128;
export const MAX_DIMENSIONS = 32_768;
export const MAX_QUERY_BYTES = 2 ** 20;
/** Of parentheses, negations and field names within each other. */
export const MAX_QUERY_DEPTH = 128;
export const MAX_WILDCARD_BYTES = 1024;
/** The terms that all prefixes, patterns and fuzzy words of one query may stand for together. */
export const MAX_QUERY_EXPANSIONS = 100_000;
/** A longer word is indexed as it is, without a stem or a sound, and matches no fuzzy word. */
export const MAX_ANALYZED_WORD_BYTES = 256;
