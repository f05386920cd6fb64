import { parseRangeDouble } from '../../base/doubles.ts';
import { ReplyError } from '../../base/errors.ts';
import type { Lookup } from './patterns.ts';
import type { SortRequest } from './request.ts';

/** Compares the elements at two indexes. */
type Comparison = (a: number, b: number) => number;

const compare = <Value extends number | string>(a: Value, b: Value): number => (a < b ? -1 : a > b ? 1 : 0);

/** Redis hands these texts to C, where a zero byte ends them. */
function untilZeroByte(text: string): string {
  const end = text.indexOf('\0');
  return end < 0 ? text : text.slice(0, end);
}

/** A missing weight counts as 0. */
function scoreOf(weight = ''): number {
  const score = parseRangeDouble(weight);
  if (score === undefined) throw new ReplyError("ERR One or more scores can't be converted into double");
  return score;
}

function byScore(elements: readonly string[], weigh: Lookup): Comparison {
  // All weights are read before one is refused, as Redis's count of hits and misses shows.
  const scores = elements.map(weigh).map((weight) => scoreOf(weight));
  return (a, b) => compare(scores[a], scores[b]) || compare(elements[a], elements[b]);
}

/** In the order of bytes, as under the C locale. Elements without a weight come first. */
function byText(elements: readonly string[], weigh: Lookup, wholeText: boolean): Comparison {
  const texts = elements.map(weigh).map((text) => (wholeText || text === undefined ? text : untilZeroByte(text)));
  return (a, b) => {
    const [first, second] = [texts[a], texts[b]];
    if (first !== undefined && second !== undefined) return compare(first, second);
    return Number(first !== undefined) - Number(second !== undefined);
  };
}

export function sortElements(elements: readonly string[], weigh: Lookup, request: SortRequest): string[] {
  const { alphabetical, descending, destination } = request;
  const ascending = alphabetical ? byText(elements, weigh, destination !== undefined) : byScore(elements, weigh);
  return elements
    .map((_, index) => index)
    .sort(descending ? (a, b) => ascending(b, a) : ascending)
    .map((index) => elements[index]);
}
