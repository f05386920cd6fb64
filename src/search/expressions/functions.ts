import { ReplyError } from '../../base/errors.ts';
import { geodistance } from './geodistance.ts';
import { contains, format, lower, split, stringAt, substr, upper } from './strings.ts';
import { DEFAULT_TIME_FORMAT, dateOf, dayOfYear, formatTime, parseTime } from './times.ts';
import { isTrue, toNumber, toText, type Value } from './values.ts';

/** The row or document that an expression is about. */
export interface Scope {
  /** Undefined if it lacks the property. */
  get(name: string): Value | undefined;
  /** The query's terms that it matched. */
  matchedTerms?(): readonly string[] | undefined;
}

interface ExpressionFunction {
  readonly operands: readonly [min: number, max: number];
  run(values: readonly Value[], scope: Scope): Value;
}

const MAX_MATCHED_TERMS = 100;

const taking = (min: number, max: number, run: ExpressionFunction['run']): ExpressionFunction => ({
  operands: [min, max],
  run,
});

const ofNumber = (run: (value: number) => number): ExpressionFunction =>
  taking(1, 1, ([value]) => run(toNumber(value) ?? NaN));

const ofTime = (run: (date: Date) => number): ExpressionFunction =>
  taking(1, 1, ([value]) => {
    const date = dateOf(value);
    return date && date.getTime() >= 0 ? run(date) : null;
  });

const startOf = (seconds: number): ExpressionFunction =>
  ofTime((date) => Math.floor(date.getTime() / 1000 / seconds) * seconds);

function numberOf([value]: readonly Value[]): number {
  const number = toNumber(value);
  if (number === undefined) throw new ReplyError(`to_number: cannot convert string '${toText(value).slice(0, 100)}'`);
  return number;
}

function matchedTerms([limit]: readonly Value[], scope: Scope): Value {
  const wanted = toNumber(limit) ?? 0;
  const terms = scope.matchedTerms?.() ?? [];
  return terms.length > 0
    ? terms.slice(0, wanted >= 1 ? Math.min(wanted, MAX_MATCHED_TERMS) : MAX_MATCHED_TERMS)
    : null;
}

function timefmt(values: readonly Value[]): Value {
  const pattern = values.length > 1 ? stringAt(values, 1, 'timefmt') : DEFAULT_TIME_FORMAT;
  const date = dateOf(values[0]);
  return date ? formatTime(date, pattern) : null;
}

export const FUNCTIONS: Readonly<Record<string, ExpressionFunction>> = {
  exists: taking(1, 1, ([value]) => Number(value !== null)),
  case: taking(3, 3, ([condition, ifTrue, ifFalse]) => (isTrue(condition) ? ifTrue : ifFalse)),
  matched_terms: taking(0, 1, matchedTerms),
  to_number: taking(1, 1, numberOf),
  to_str: taking(1, 1, ([value]) => toText(value)),

  abs: ofNumber(Math.abs),
  ceil: ofNumber(Math.ceil),
  floor: ofNumber(Math.floor),
  sqrt: ofNumber(Math.sqrt),
  log: ofNumber(Math.log),
  log2: ofNumber(Math.log2),
  exp: ofNumber(Math.exp),

  upper: taking(1, 1, upper),
  lower: taking(1, 1, lower),
  strlen: taking(1, 1, (values) => stringAt(values, 0, 'strlen').length),
  startswith: taking(2, 2, (values) =>
    Number(stringAt(values, 0, 'startswith').startsWith(stringAt(values, 1, 'startswith'))),
  ),
  contains: taking(2, 2, contains),
  substr: taking(3, 3, substr),
  format: taking(1, Infinity, format),
  split: taking(1, 3, split),

  timefmt: taking(1, 2, timefmt),
  parsetime: taking(2, 2, (values) => parseTime(stringAt(values, 0, 'parsetime'), stringAt(values, 1, 'parsetime'))),
  minute: startOf(60),
  hour: startOf(3600),
  day: startOf(86_400),
  month: ofTime((date) => Date.UTC(date.getUTCFullYear(), date.getUTCMonth()) / 1000),
  dayofweek: ofTime((date) => date.getUTCDay()),
  dayofmonth: ofTime((date) => date.getUTCDate()),
  dayofyear: ofTime(dayOfYear),
  monthofyear: ofTime((date) => date.getUTCMonth()),
  year: ofTime((date) => date.getUTCFullYear()),

  geodistance: taking(2, 4, geodistance),
};
