import { MAX_ANALYZED_WORD_BYTES } from './limits.ts';
import type { Deadline } from './query/deadline.ts';
import type { Field } from './schema.ts';
import type { SearchIndex } from './search-index.ts';
import { isWithinEdits } from './text/distance.ts';
import { decode } from './text/tokens.ts';

export const MAX_SPELLING_DISTANCE = 4;

export interface SpellingOptions {
  distance: number;
  /** Dictionaries whose words are offered too. */
  readonly included: ReadonlySet<string>[];
  /** Dictionaries whose words are not misspelt. */
  readonly excluded: ReadonlySet<string>[];
}

export interface Correction {
  readonly word: string;
  /** The share of the index's documents that have the word. */
  readonly score: number;
}

/** The words near `term`, which is in lower case, from the most common to the least. */
export function correctionsOf(
  term: string,
  fields: readonly Field[] | undefined,
  index: SearchIndex,
  { distance, included }: SpellingOptions,
  deadline: Deadline,
): Correction[] {
  if (term.length > MAX_ANALYZED_WORD_BYTES) return [];
  const letters = decode(term);
  const isNear = (word: string): boolean => {
    deadline.spend();
    return isWithinEdits(letters, decode(word).toLowerCase(), distance);
  };
  const near = new Set<string>();
  for (const word of index.terms()) if (isNear(word) && index.documentsWithTerm(word, fields) > 0) near.add(word);
  for (const dictionary of included) for (const word of dictionary) if (isNear(word)) near.add(word);
  return [...near]
    .sort()
    .map((word) => ({ word, score: index.documentsWithTerm(word, fields) / Math.max(index.size, 1) }))
    .sort((a, b) => b.score - a.score);
}
