import { parseDouble } from '../../base/doubles.ts';
import { wrongArity } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { Aggregation } from '../../types/time-series/buckets.ts';
import type { RangeQuery } from '../../types/time-series/query.ts';
import type { Span } from '../../types/time-series/samples.ts';
import { half } from '../../types/time-series/time.ts';
import { aggregatorsOf, failure, integerOf, Options, takeSpan, timestampOf } from './words.ts';

export const rangeSyntax = (labels = ''): string =>
  `from to [LATEST] [FILTER_BY_TS timestamp:int...] [FILTER_BY_VALUE min:float max:float] ${labels && `${labels} `}` +
  '[COUNT count:int] [[ALIGN align] AGGREGATION aggregators duration:int [BUCKETTIMESTAMP which] [EMPTY]]';

function limitOf([word]: readonly Slice[]): number {
  if (!word) throw failure('COUNT argument is missing');
  const count = Number(integerOf(word, "Couldn't parse COUNT"));
  if (count <= 0) throw failure('Invalid COUNT value');
  return count;
}

/** The list ends at the first word that is no timestamp. */
function timesOf(words: readonly Slice[]): Set<Int64> {
  const times = new Set<Int64>();
  for (const word of words) {
    const time = word.toInteger();
    if (time === undefined || time < 0) break;
    times.add(time);
  }
  if (times.size === 0) throw failure('FILTER_BY_TS one or more arguments are missing');
  return times;
}

function valuesOf(words: readonly Slice[]): RangeQuery['values'] {
  if (words.length < 2) throw failure('FILTER_BY_VALUE one or more arguments are missing');
  const [min, max] = [parseDouble(words[0].toString()), parseDouble(words[1].toString())];
  if (min === undefined) throw failure("Couldn't parse MIN");
  if (max === undefined) throw failure("Couldn't parse MAX");
  return { min, max };
}

/** A span, and whether its ends were given as `-` and `+`. */
interface Bounds extends Span {
  readonly openStart: boolean;
  readonly openEnd: boolean;
}

function alignmentOf([word]: readonly Slice[], bounds: Bounds): Int64 {
  if (!word) throw failure('ALIGN argument is missing');
  if (word.is('START') || word.is('-')) {
    if (bounds.openStart) throw failure('start alignment can only be used with explicit start timestamp');
    return bounds.from;
  }
  if (word.is('END') || word.is('+')) {
    if (bounds.openEnd) throw failure('end alignment can only be used with explicit end timestamp');
    return bounds.to;
  }
  return timestampOf(word, 'unknown ALIGN parameter');
}

function reportOffsetOf({ command }: Call, [word]: readonly Slice[], duration: Int64): Int64 {
  if (!word) throw wrongArity(command.name);
  if (word.is('START') || word.is('-')) return 0;
  if (word.is('MID') || word.is('~')) return half(duration);
  if (word.is('END') || word.is('+')) return duration;
  throw failure('unknown BUCKETTIMESTAMP parameter');
}

function aggregationOf(call: Call, options: Options, bounds: Bounds): Aggregation | undefined {
  const [words, align, reportAt] = ['AGGREGATION', 'ALIGN', 'BUCKETTIMESTAMP'].map((name) => options.after(name));
  if (!words && align) throw failure('ALIGN parameter can only be used with AGGREGATION');
  if (!words) return undefined;
  const { names, duration } = aggregatorsOf(words);
  const reportsEmpty = options.has('EMPTY');
  if (reportsEmpty && !words[2]?.is('EMPTY') && !words[4]?.is('EMPTY')) {
    throw failure('EMPTY flag should be the 3rd or 5th flag after AGGREGATION flag');
  }
  const reportOffset = reportAt ? reportOffsetOf(call, reportAt, duration) : 0;
  return { names, duration, reportsEmpty, reportOffset, alignment: align ? alignmentOf(align, bounds) : 0 };
}

/** Reads the two timestamps at the cursor, and the options that follow them. */
export function rangeQueryOf(call: Call, reverse: boolean): RangeQuery {
  const { args } = call;
  const [openStart, openEnd] = [args.peek().is('-'), args.at(args.position + 1).is('+')];
  const { from, to } = takeSpan(args);
  const options = new Options(args);
  // `count` is also the name of an aggregator and of a reducer.
  const isKeyword = (word: Slice, at: number): boolean =>
    at >= args.position && word.is('COUNT') && !args.at(at - 1).is('AGGREGATION') && !args.at(at - 1).is('REDUCE');
  const countAt = args.toArray().findIndex(isKeyword);
  const [times, values] = [options.after('FILTER_BY_TS'), options.after('FILTER_BY_VALUE')];
  return {
    ...{ from, to, reverse },
    latest: options.has('LATEST'),
    limit: countAt < 0 ? Infinity : limitOf(args.toArray().slice(countAt + 1)),
    aggregation: aggregationOf(call, options, { from, to, openStart, openEnd }),
    times: times && timesOf(times),
    values: values && valuesOf(values),
  };
}
