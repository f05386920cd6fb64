import { formatSixDecimals, parseDouble } from '../../../base/doubles.ts';
import { ConfigurationError } from '../../../base/errors.ts';
import { type Int64, toInt64 } from '../../../base/int64.ts';
import { count, EXTRA_IMMUTABLE, inert, integer, oneOf, parameter, text, type ValueSyntax } from '../parameter.ts';

// Parameters are known before their module is loaded, so this file imports none of its code.

const MODULE = { module: 'timeseries' } as const;

/** `oneOf`, with the module's wording for any other word. */
function choice<const Choice extends string>(what: string, choices: readonly Choice[]): ValueSyntax<Choice> {
  return {
    ...oneOf(choices),
    parse(text) {
      const found = choices.find((each) => each === text.toLowerCase());
      if (!found) throw new ConfigurationError(`Invalid ${what}: ${text}`);
      return found;
    },
  };
}

const chunkSize: ValueSyntax<number> = {
  parse(text) {
    const size = integer(48, 1048576).parse(text, undefined);
    if (size % 8 === 0) return size;
    throw new ConfigurationError('TSDB: CHUNK_SIZE value must be a multiple of 8 in the range [48 .. 1048576]');
  },
  format: String,
};

const valueDifference: ValueSyntax<number> = {
  parse(text) {
    const value = parseDouble(text);
    if (value !== undefined && value >= 0 && Number.isFinite(value)) return value;
    throw new ConfigurationError('argument must be a number that is not negative');
  },
  format: formatSixDecimals,
};

const AGGREGATORS = [
  ...['min', 'max', 'sum', 'avg', 'count', 'first', 'last', 'range', 'std.p', 'std.s', 'var.p', 'var.s', 'twa'],
  ...['countnan', 'countall'],
] as const;
/** Milliseconds in each unit, from the largest. */
const UNITS: Readonly<Record<string, bigint>> = { d: 86_400_000n, h: 3_600_000n, M: 60_000n, s: 1000n, m: 1n };
const MAX_DEFAULT_RULES = 128;

export interface DefaultRule {
  readonly aggregator: (typeof AGGREGATORS)[number];
  readonly duration: Int64;
  readonly retention: Int64;
  readonly alignment: Int64;
}

function millisecondsOf(text: string): Int64 | undefined {
  const [, digits, unit] = /^(\d{1,19})([mMsShHdD])$/.exec(text) ?? [];
  return digits === undefined ? undefined : toInt64(BigInt(digits) * (UNITS[unit] ?? UNITS[unit.toLowerCase()]));
}

function inLargestUnit(milliseconds: Int64): string {
  const unit = Object.keys(UNITS).find((each) => BigInt(milliseconds) % UNITS[each] === 0n) ?? 'm';
  return `${BigInt(milliseconds) / UNITS[unit]}${unit}`;
}

function defaultRuleOf(text: string): DefaultRule | undefined {
  const [name, ...times] = text.split(':');
  const aggregator = AGGREGATORS.find((each) => each === name.toLowerCase());
  const [duration, retention, alignment] = [...times, '0m'].map(millisecondsOf);
  if (!aggregator || times.length > 3 || !duration || retention === undefined || alignment === undefined)
    return undefined;
  return { aggregator, duration, retention, alignment };
}

const compactionPolicy: ValueSyntax<readonly DefaultRule[]> = {
  parse(text) {
    const parts = text.split(';').filter(Boolean);
    if (parts.length > MAX_DEFAULT_RULES) throw new ConfigurationError(`it has more than ${MAX_DEFAULT_RULES} rules`);
    return parts.map((part) => {
      const rule = defaultRuleOf(part);
      if (!rule) throw new ConfigurationError(`Invalid compaction policy: ${text}`);
      return rule;
    });
  },
  format: (rules) =>
    rules
      .map(({ aggregator, duration, retention, alignment }) =>
        [aggregator, ...[duration, retention, ...(alignment ? [alignment] : [])].map(inLargestUnit)].join(':'),
      )
      .join(';'),
};

export const timeSeries = {
  'ts-retention-policy': parameter(count, '0', "A new time series' `RETENTION`, in milliseconds.", MODULE),
  'ts-duplicate-policy': parameter(
    choice('duplicate policy', ['block', 'first', 'last', 'min', 'max', 'sum']),
    'block',
    "A new time series' `DUPLICATE_POLICY`.",
    MODULE,
  ),
  'ts-chunk-size-bytes': parameter(chunkSize, '4096', "A new time series' `CHUNK_SIZE`.", MODULE),
  'ts-ignore-max-time-diff': parameter(count, '0', "The time in a new time series' `IGNORE`.", MODULE),
  'ts-ignore-max-val-diff': parameter(valueDifference, '0.000000', "The value in a new time series' `IGNORE`.", MODULE),
  'ts-compaction-policy': parameter(
    compactionPolicy,
    '',
    'The compaction rules of a time series that a write creates, such as `max:1M:1h;avg:1h:30d`.',
    MODULE,
  ),
  'ts-encoding': parameter(
    choice('encoding', ['compressed', 'uncompressed']),
    'compressed',
    'The encoding of the time series that `ts-compaction-policy` creates.',
    MODULE,
  ),
  'ts-libmr-protocol': inert(text, 'INTERNAL', { ...MODULE, ...EXTRA_IMMUTABLE }),
  'ts-num-threads': inert(integer(1, 16), '3', { ...MODULE, ...EXTRA_IMMUTABLE }),
};
