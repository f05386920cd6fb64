import { ReplyError } from '../../base/errors.ts';
import { INT64_MAX, type Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Args } from '../../resp/args.ts';
import { AGGREGATOR_NAMES, type AggregatorName } from '../../types/time-series/aggregators.ts';
import type { Span } from '../../types/time-series/samples.ts';

export const failure = (cause: string): ReplyError => new ReplyError(`ERR TSDB: ${cause}`);

/**
 * These commands do not read their options in order. As in Redis, each keyword is looked for among all the words that
 * follow the fixed arguments, and words that mean nothing are skipped.
 */
export class Options {
  private readonly first: number;

  /** The options start at the cursor of `args`. */
  constructor(readonly args: Args) {
    this.first = args.position;
  }

  /** -1 if it is absent. */
  indexOf(keyword: string): number {
    const { words, count } = this.args;
    for (let index = this.first; index < count; index++) if (words[index].is(keyword)) return index;
    return -1;
  }

  has(keyword: string): boolean {
    return this.indexOf(keyword) >= 0;
  }

  /** The words that follow a keyword, or undefined if it is absent. */
  after(keyword: string): Slice[] | undefined {
    const index = this.indexOf(keyword);
    return index < 0 ? undefined : this.args.words.slice(index + 1, this.args.count);
  }
}

export function integerOf(word: Slice | undefined, cause: string): Int64 {
  const value = word?.toInteger();
  if (value === undefined) throw failure(cause);
  return value;
}

export function timestampOf(word: Slice | undefined, cause: string): Int64 {
  const time = integerOf(word, cause);
  if (time < 0) throw failure(cause);
  return time;
}

export function choiceOf<Choice extends string>(text: string, choices: readonly Choice[]): Choice | undefined {
  const lowerCase = text.toLowerCase();
  return choices.find((choice) => choice === lowerCase);
}

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** JSON allows a plain decimal neither a leading zero nor a point at its end. */
function isJsonDecimal(word: Slice): boolean {
  const first = word.at(0) === MINUS ? 1 : 0;
  const hasLeadingZero = word.at(first) === ZERO && first + 1 < word.length && word.at(first + 1) !== POINT;
  return !hasLeadingZero && word.at(word.length - 1) !== POINT;
}

/** A sample's value is a finite number in JSON's syntax, or `nan`. */
export function sampleValueOf(word: Slice): number | undefined {
  const short = word.toShortDecimal();
  if (short !== undefined) return isJsonDecimal(word) ? short : undefined;
  const text = word.toString();
  if (!JSON_NUMBER.test(text)) return /^[+-]?nan$/i.test(text) ? Number.NaN : undefined;
  const value = Number(text);
  return Number.isFinite(value) ? value : undefined;
}

/** Two timestamps, where `-` and `+` stand for the earliest and the latest. */
export function takeSpan(args: Args): Span {
  const from = args.accept('-') ? 0 : timestampOf(args.next(), 'wrong fromTimestamp');
  return { from, to: args.accept('+') ? INT64_MAX : timestampOf(args.next(), 'wrong toTimestamp') };
}

const MAX_AGGREGATORS = 16;

/** The two words after AGGREGATION. */
export function aggregatorsOf([list, word]: readonly Slice[]): { names: AggregatorName[]; duration: Int64 } {
  const duration = integerOf(word, "Couldn't parse AGGREGATION");
  const texts = list.toString().split(',', MAX_AGGREGATORS + 1);
  if (texts.length > MAX_AGGREGATORS) throw failure('Too many aggregation types');
  const names = texts.map((text) => {
    const name = choiceOf(text, AGGREGATOR_NAMES);
    if (!name) throw failure(text === '' ? 'Empty aggregation type in list' : 'Unknown aggregation type');
    return name;
  });
  if (duration <= 0) throw failure('bucketDuration must be greater than zero');
  return { names, duration };
}
