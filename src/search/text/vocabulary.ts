import type { Config } from '../../engine/config/config.ts';
import type { TextField } from '../schema.ts';
import { DEFAULT_STOP_WORDS, type Language, soundOf } from './languages.ts';

// A word is indexed as itself, and under the terms that it shares with other words. Those begin with a mark.
export const STEM = '+';
const SYNONYM = '~';
const SOUND = '<';

export const isDerived = (term: string): boolean => term[0] === STEM || term[0] === SYNONYM || term[0] === SOUND;

/** The stop words and synonyms of one index. */
export class Vocabulary {
  readonly stopWords: ReadonlySet<string>;
  /** The groups that each word belongs to. */
  readonly synonyms = new Map<string, string[]>();

  constructor(
    private readonly config: Config,
    stopWords = DEFAULT_STOP_WORDS,
  ) {
    this.stopWords = new Set(stopWords);
  }

  addSynonym(word: string, group: string): void {
    const groups = this.synonyms.get(word) ?? [];
    if (!groups.includes(group)) this.synonyms.set(word, [...groups, group]);
  }

  /** The terms under which a document's word is indexed. */
  termsOf(word: string, field: TextField, language: Language): string[] {
    const { values } = this.config;
    const terms = [word, ...this.groupsOf(word)];
    const stem = field.noStem || word.length < values['search-min-stem-len'] ? word : language.stemOf(word);
    if (stem !== word) terms.push(STEM + stem);
    const sound = field.phonetic && word.length >= values['search-min-phonetic-term-len'] && soundOf(word);
    if (sound) terms.push(SOUND + sound);
    return terms;
  }

  /** The further terms that a query's word stands for. Without a language it is not stemmed. */
  expansionsOf(word: string, language: Language | undefined, bySound: boolean): string[] {
    const terms = this.groupsOf(word);
    const sound = bySound && soundOf(word);
    if (sound) terms.push(SOUND + sound);
    if (!language) return terms;
    const stem = language.stemOf(word);
    return stem === word ? [...terms, STEM + stem] : [...terms, STEM + stem, stem];
  }

  private groupsOf(word: string): string[] {
    return this.synonyms.get(word)?.map((group) => SYNONYM + group) ?? [];
  }
}
