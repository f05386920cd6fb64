import { ConfigurationError } from '../../../base/errors.ts';
import {
  count,
  EXTRA_IMMUTABLE,
  HIDDEN,
  INT32_MAX,
  inert,
  integer,
  oneOf,
  parameter,
  text,
  unavailable,
  upTo32Bits,
  type ValueSyntax,
  yesNo,
} from '../parameter.ts';

const OF_SEARCH = { module: 'search' } as const;
const AT_START = { ...OF_SEARCH, ...EXTRA_IMMUTABLE } as const;
/** Redis has it only in a cluster, or in a later search than the one that Respite reports. */
const ELSEWHERE = { ...OF_SEARCH, ...HIDDEN } as const;

const SCORER_NAMES = 'BM25STD BM25STD.NORM BM25STD.TANH BM25 TFIDF TFIDF.DOCNORM DISMAX DOCSCORE HAMMING'.split(' ');

const scorerName: ValueSyntax<string> = {
  parse(value) {
    if (SCORER_NAMES.includes(value)) return value;
    throw new ConfigurationError(`argument(s) must be one of the following: ${SCORER_NAMES.join(', ')}`);
  },
  format: String,
};

export const search = {
  'search-default-dialect': parameter(integer(1, 4), '1', 'The dialect of a query without `DIALECT`.', OF_SEARCH),
  'search-default-scorer': parameter(scorerName, 'BM25STD', 'The scorer of a query without `SCORER`.', ELSEWHERE),
  'search-timeout': parameter(upTo32Bits, '500', 'Milliseconds that a query may take, or 0 for no limit.', OF_SEARCH),
  'search-on-timeout': parameter(
    oneOf(['return', 'fail']),
    'return',
    'Whether a query that times out returns what it has found, or fails.',
    OF_SEARCH,
  ),
  'search-min-prefix': parameter(
    integer(1, INT32_MAX),
    '2',
    'The fewest bytes in a prefix, suffix or infix query.',
    OF_SEARCH,
  ),
  'search-max-prefix-expansions': parameter(
    integer(1, INT32_MAX),
    '200',
    'The most terms that a prefix, pattern or fuzzy word stands for.',
    OF_SEARCH,
  ),
  'search-max-search-results': parameter(
    integer(-1, INT32_MAX),
    '1000000',
    'The highest `LIMIT` of `FT.SEARCH`, or -1 for none.',
    OF_SEARCH,
  ),
  'search-max-aggregate-results': parameter(
    integer(-1, INT32_MAX + 1),
    '2147483648',
    'The highest `LIMIT` of `FT.AGGREGATE`, or -1 for none.',
    OF_SEARCH,
  ),
  'search-cursor-max-idle': parameter(
    integer(1, INT32_MAX),
    '300000',
    'Milliseconds after which an unread cursor of `FT.AGGREGATE` is dropped.',
    OF_SEARCH,
  ),
  'search-index-cursor-limit': parameter(upTo32Bits, '128', 'The most open cursors of one index.', OF_SEARCH),
  'search-bm25std-tanh-factor': parameter(
    integer(1, 10_000),
    '4',
    'What the scorer `BM25STD.TANH` divides a score by.',
    OF_SEARCH,
  ),
  'search-min-stem-len': parameter(
    integer(2, INT32_MAX),
    '4',
    'The fewest bytes in a word that is indexed under its stem too.',
    OF_SEARCH,
  ),
  'search-min-phonetic-term-len': parameter(
    integer(1, INT32_MAX),
    '3',
    'The fewest bytes in a word that is indexed under its sound too.',
    OF_SEARCH,
  ),
  'search-multi-text-slop': parameter(
    upTo32Bits,
    '100',
    'How far apart the words of two items of a JSON array stand.',
    AT_START,
  ),
  'search-ext-load': parameter(unavailable(text, 'extensions of search', ''), '', 'A native extension.', AT_START),
  'search-_bg-index-mem-pct-thr': inert(integer(0, 100), '100', OF_SEARCH),
  'search-_free-resource-on-thread': inert(yesNo, 'yes', OF_SEARCH),
  'search-_numeric-compress': inert(yesNo, 'no', OF_SEARCH),
  'search-_numeric-ranges-parents': inert(integer(0, 2), '0', OF_SEARCH),
  'search-_print-profile-clock': inert(yesNo, 'yes', OF_SEARCH),
  'search-_prioritize-intersect-union-children': inert(yesNo, 'no', OF_SEARCH),
  'search-bg-index-sleep-gap': inert(count, '100', AT_START),
  'search-enable-unstable-features': inert(yesNo, 'no', OF_SEARCH),
  'search-fork-gc-clean-threshold': inert(count, '100', OF_SEARCH),
  'search-fork-gc-retry-interval': inert(count, '5', OF_SEARCH),
  'search-fork-gc-run-interval': inert(count, '30', OF_SEARCH),
  'search-fork-gc-sleep-before-exit': inert(count, '0', OF_SEARCH),
  'search-friso-ini': inert(text, '', AT_START),
  'search-gc-scan-size': inert(count, '100', AT_START),
  'search-indexer-yield-every-ops': inert(count, '1000', OF_SEARCH),
  'search-max-doctablesize': inert(count, '1000000', AT_START),
  'search-min-operation-workers': inert(count, '4', OF_SEARCH),
  'search-no-gc': inert(yesNo, 'no', AT_START),
  'search-no-mem-pools': inert(yesNo, 'no', AT_START),
  'search-partial-indexed-docs': inert(yesNo, 'no', AT_START),
  'search-raw-docid-encoding': inert(yesNo, 'no', AT_START),
  'search-tiered-hnsw-buffer-limit': inert(count, '1024', AT_START),
  'search-union-iterator-heap': inert(count, '20', OF_SEARCH),
  'search-vss-max-resize': inert(count, '0', OF_SEARCH),
  'search-workers': inert(count, '0', OF_SEARCH),
  'search-workers-priority-bias-threshold': inert(count, '1', AT_START),
  'search-bg-index-sleep-duration-us': inert(integer(1, 999_999), '1', ELSEWHERE),
  'search-conn-per-shard': inert(count, '0', ELSEWHERE),
  'search-cursor-reply-threshold': inert(count, '1', ELSEWHERE),
  'search-io-threads': inert(integer(1, 256), '1', { ...ELSEWHERE, ...AT_START }),
  'search-on-oom': inert(oneOf(['ignore', 'return', 'fail']), 'ignore', ELSEWHERE),
  'search-threads': inert(count, '20', { ...ELSEWHERE, ...AT_START }),
  'search-topology-validation-timeout': inert(count, '30000', ELSEWHERE),
};
