import { ReplyError } from '../../base/errors.ts';
import { type Comparison, indexesBelow, mergeSort } from '../../base/merge-sort.ts';
import { Slice } from '../../bytes/slice.ts';
import { SliceList } from '../../bytes/slice-list.ts';
import type { Call } from '../../engine/call.ts';
import { traitsOf } from '../shared/traits.ts';
import { NUMBER_READERS, type NumberReader } from './numbers.ts';
import type { Lookup } from './patterns.ts';
import type { SortRequest } from './request.ts';

/** Compares the items at two indexes, in the order of bytes, as under the C locale. */
function byBytes(items: SliceList): Comparison {
  const [first, second] = [new Slice(), new Slice()];
  return (a, b) => items.at(a, first).compare(items.at(b, second));
}

/** Redis hands these texts to C, where a zero byte ends them. */
function untilZeroByte(text: Slice): Slice {
  const end = text.toBuffer().indexOf(0);
  return end < 0 ? text : text.range(0, end);
}

/** A missing weight counts as 0. One that is no number gives NaN. */
function scoreOf(weight: Slice | undefined, read: NumberReader): number {
  if (!weight) return 0;
  return weight.toShortDecimal() ?? read(weight.toString()) ?? Number.NaN;
}

function byScore(elements: SliceList, weigh: Lookup, read: NumberReader): Comparison {
  // All weights are read before one is refused, as Redis's count of hits and misses shows.
  const scores = new Float64Array(elements.length).map((_, index) => scoreOf(weigh(elements.at(index)), read));
  if (scores.some(Number.isNaN)) throw new ReplyError("ERR One or more scores can't be converted into double");
  const byElement = byBytes(elements);
  return (a, b) => (scores[a] === scores[b] ? byElement(a, b) : scores[a] - scores[b]);
}

/** Elements without a weight come first. */
function byText(elements: SliceList, weigh: Lookup, wholeText: boolean): Comparison {
  const texts = new SliceList();
  const hasText = new Uint8Array(elements.length);
  for (let index = 0; index < elements.length; index++) {
    const text = weigh(elements.at(index));
    hasText[index] = Number(text !== undefined);
    texts.push(text && !wholeText ? untilZeroByte(text) : (text ?? new Slice()));
  }
  const byWeight = byBytes(texts);
  return (a, b) => hasText[a] - hasText[b] || byWeight(a, b);
}

/** The indexes of the elements, in their sorted order. */
export function sortElements(call: Call, elements: SliceList, weigh: Lookup, request: SortRequest): Int32Array {
  const { alphabetical, descending, destination } = request;
  const read = NUMBER_READERS[traitsOf(call).sortReadsNumbersAs];
  const ascending = alphabetical ? byText(elements, weigh, destination !== undefined) : byScore(elements, weigh, read);
  return mergeSort(indexesBelow(elements.length), descending ? (a, b) => ascending(b, a) : ascending);
}
