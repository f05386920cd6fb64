import type { Slice } from '../../bytes/slice.ts';
import { isMatcher, type Label, type LabelFilter, valueOfLabel } from '../../types/time-series/labels.ts';
import type { ShownLabel } from './replies.ts';
import { failure, type Options } from './words.ts';

export const SHOWN_LABELS_SYNTAX = '[WITHLABELS | SELECTED_LABELS label...]';

/** Each filter is tried on each series, and each selected label is shown for each. */
const MAX_FILTERS = 1024;
const MAX_SELECTED_LABELS = 1024;
const MAX_FILTER_BYTES = 2 ** 20;

const badFilter = (): Error => failure('failed parsing labels');

function listOf(text: string): string[] {
  if (!text.endsWith(')')) throw badFilter();
  const values = text === '()' ? [] : text.slice(1, -1).split(',');
  if (values.includes('')) throw badFilter();
  return values;
}

/** `label=value`, `label=(a,b)`, or `label=` for a label that is absent; and the opposite of each, with `!=`. */
function filterOf(word: Slice): LabelFilter {
  if (word.length > MAX_FILTER_BYTES) throw failure(`a filter has more than ${MAX_FILTER_BYTES} bytes`);
  const text = word.toString();
  const operator = text.includes('!=') ? '!=' : '=';
  const at = text.indexOf(operator);
  if (at < 0) throw badFilter();
  const rest = text.slice(at + operator.length);
  const equal = operator === '=';
  if (rest.startsWith('(')) return { name: text.slice(0, at), values: new Set(listOf(rest)), wanted: equal };
  // As in Redis, empty parts do not count, and a value ends at a second operator.
  const [name, value] = text.split(operator).filter(Boolean);
  if (name === undefined) throw badFilter();
  return value === undefined
    ? { name, values: undefined, wanted: !equal }
    : { name, values: new Set([value]), wanted: equal };
}

export function filtersOf(words: readonly Slice[]): LabelFilter[] {
  if (words.length > MAX_FILTERS) throw failure(`there are more than ${MAX_FILTERS} filters`);
  const filters = words.map(filterOf);
  if (!filters.some(isMatcher)) throw failure('please provide at least one matcher');
  return filters;
}

const ENDS_OF_SELECTED_LABELS = [
  ...['WITHLABELS', 'LATEST', 'FILTER', 'FILTER_BY_TS', 'FILTER_BY_VALUE', 'COUNT', 'ALIGN', 'AGGREGATION'],
  ...['GROUPBY', 'REDUCE'],
];

/** The labels that a reply shows: all of a series', or those of these names. */
export type LabelChoice = 'all' | readonly string[];

export function labelChoiceOf(options: Options): LabelChoice {
  const words = options.after('SELECTED_LABELS');
  if (!words) return options.has('WITHLABELS') ? 'all' : [];
  if (options.has('WITHLABELS')) throw failure('cannot accept WITHLABELS and SELECT_LABELS together');
  const end = words.findIndex((word) => ENDS_OF_SELECTED_LABELS.some((keyword) => word.is(keyword)));
  const names = end < 0 ? words : words.slice(0, end);
  if (names.length === 0) throw failure('SELECT_LABELS should have at least 1 parameter');
  if (names.length > MAX_SELECTED_LABELS) throw failure(`more than ${MAX_SELECTED_LABELS} labels are selected`);
  return names.map(String);
}

export const chosenLabels = (labels: readonly Label[], choice: LabelChoice): readonly ShownLabel[] =>
  choice === 'all' ? labels : choice.map((name) => [name, valueOfLabel(labels, name)]);
