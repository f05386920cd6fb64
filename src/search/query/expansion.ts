import { ReplyError } from '../../base/errors.ts';
import { matchesGlob } from '../../base/glob.ts';
import { MAX_ANALYZED_WORD_BYTES, MAX_QUERY_EXPANSIONS, MAX_WILDCARD_BYTES } from '../limits.ts';
import type { Field } from '../schema.ts';
import type { SearchIndex } from '../search-index.ts';
import type { InvertedIndex } from '../structures/inverted-index.ts';
import { isWithinEdits } from '../text/distance.ts';
import type { Language } from '../text/languages.ts';
import { decode, foldCase } from '../text/tokens.ts';
import { isDerived, STEM } from '../text/vocabulary.ts';
import type { Deadline } from './deadline.ts';
import type { WordNode } from './tree.ts';

/** Comparing so many bytes of a term counts as one more step toward the timeout. */
const BYTES_A_STEP = 16;

/** What the clauses around a word have said about it. */
export interface Scope {
  /** The text fields that it must stand in. Undefined for any. */
  readonly fields: readonly Field[] | undefined;
  readonly phonetic?: boolean;
}

export const narrowed = (scope: Scope, fields: readonly Field[]): Scope => ({
  ...scope,
  fields: fields.filter((field) => scope.fields?.includes(field) ?? true),
});

export interface ExpansionOptions {
  readonly verbatim: boolean;
  readonly language: Language;
  readonly minPrefix: number;
  readonly maxExpansions: number;
}

/** Finds the terms that the words and patterns of one query stand for. */
export class Expander {
  /** Some pattern matched more terms than it may stand for. */
  wasCutShort = false;
  private total = 0;

  constructor(
    private readonly index: SearchIndex,
    private readonly options: ExpansionOptions,
    private readonly deadline: Deadline,
  ) {}

  partsOf(word: string): string[] {
    return this.options.language.partsOf(word);
  }

  /** The word itself comes first. */
  ofWord(text: string, verbatim: boolean, scope: Scope): string[] {
    const { index, options } = this;
    this.deadline.spend();
    const word = foldCase(text);
    const fields = (scope.fields ?? index.definition.fields).filter((field) => field.type === 'TEXT');
    if (word === '' && fields.length > 0 && !fields.some(({ indexEmpty }) => indexEmpty)) {
      throw new ReplyError('Use `INDEXEMPTY` in field creation in order to index and query for empty strings');
    }
    const hasSounds = fields.some(({ phonetic }) => phonetic);
    if (scope.phonetic && !hasSounds) throw new ReplyError('field does not support phonetics');
    if (verbatim || options.verbatim || word === '') return [word];
    const language = scope.fields && fields.every(({ noStem }) => noStem) ? undefined : options.language;
    return [word, ...index.vocabulary.expansionsOf(word, language, scope.phonetic ?? hasSounds)];
  }

  /** `text` is the pattern's, in the letter case of the terms. */
  ofPattern(node: WordNode, text: string, terms: InvertedIndex): string[] {
    const { minPrefix, maxExpansions } = this.options;
    if (node.kind !== 'wildcard' && node.kind !== 'fuzzy' && text.length < minPrefix) return [];
    if (node.kind === 'wildcard' && text.length > MAX_WILDCARD_BYTES) {
      throw new ReplyError(`A wildcard pattern is longer than ${MAX_WILDCARD_BYTES} bytes`);
    }
    const fits = testFor(node, text);
    const isText = terms === this.index.table.text;
    // As in Redis, a suffix or an infix finds stems too.
    const findsStems = node.kind === 'suffix' || node.kind === 'infix';
    const start = node.kind === 'prefix' ? text : node.kind === 'wildcard' ? text.split(/[*?\\]/, 1)[0] : '';
    const found: string[] = [];
    terms.forEachTerm(start, (term) => {
      this.deadline.spend(1 + Math.floor(term.length / BYTES_A_STEP));
      if (isText && (term === '' || (isDerived(term) && !(findsStems && term[0] === STEM)))) return true;
      if (fits(term)) found.push(term);
      return found.length <= maxExpansions;
    });
    this.wasCutShort ||= found.length > maxExpansions;
    this.total += found.length;
    if (this.total > MAX_QUERY_EXPANSIONS)
      throw new ReplyError(`The query expands to more than ${MAX_QUERY_EXPANSIONS} terms`);
    return found.slice(0, maxExpansions);
  }
}

function testFor(node: WordNode, text: string): (term: string) => boolean {
  const decoded = decode(text);
  switch (node.kind) {
    case 'suffix':
      return (term) => term.endsWith(text);
    case 'infix':
      return (term) => term.includes(text);
    case 'fuzzy':
      return (term) => term.length <= MAX_ANALYZED_WORD_BYTES && isWithinEdits(decoded, decode(term), node.edits);
    case 'wildcard': {
      // Only `*` and `?` are special, so a bracket must not open a class.
      const glob = decoded.replace(/\\.|\[/gs, (part) => (part === '[' ? '\\[' : part));
      return (term) => matchesGlob(glob, decode(term));
    }
    default:
      return (term) => term.startsWith(text);
  }
}
