import { ConfigurationError } from '../../../base/errors.ts';
import { MODULE_NAMES, type ModuleName } from '../../dialects/dialect.ts';
import { HIDDEN, IMMUTABLE, INT32_MAX, integer, oneOf, parameter, upTo32Bits, type ValueSyntax } from '../parameter.ts';

/** `default` stands for those that the emulated release ships. */
const moduleNames: ValueSyntax<readonly ModuleName[] | 'default'> = {
  multiWord: true,
  parse(text) {
    const words = text
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean);
    const whole = words.join(' ');
    if (whole === 'default') return whole;
    if (whole === 'all') return MODULE_NAMES;
    if (whole === 'none') return [];
    const known = MODULE_NAMES.filter((name) => words.includes(name));
    if (words.length > 0 && known.length === new Set(words).size) return known;
    throw new ConfigurationError(`it must be default, all, none, or some of ${MODULE_NAMES.join(', ')}`);
  },
  format: (value) => (value === 'default' ? value : value.join(' ') || 'none'),
};

const OF_SEARCH = { module: 'search', ...HIDDEN } as const;

export const modules = {
  modules: parameter(
    moduleNames,
    'default',
    `\`all\`, \`none\`, or some of ${MODULE_NAMES.map((name) => `\`${name}\``).join(', ')}. The default is what the emulated release ships.`,
    { ...IMMUTABLE, ...HIDDEN },
  ),
  'search-default-dialect': parameter(integer(1, 4), '1', 'The dialect of a query without `DIALECT`.', OF_SEARCH),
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
    integer(-1, INT32_MAX),
    '2147483647',
    'The highest `LIMIT` of `FT.AGGREGATE`, or -1 for none.',
    OF_SEARCH,
  ),
  'search-cursor-max-idle': parameter(
    integer(1, INT32_MAX),
    '300000',
    'Milliseconds after which an unread cursor of `FT.AGGREGATE` is dropped.',
    OF_SEARCH,
  ),
};
