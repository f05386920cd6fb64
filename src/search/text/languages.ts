import { doubleMetaphone } from 'double-metaphone';
import { algorithms, newStemmer, type Stemmer } from 'snowball-stemmers';
import { MAX_ANALYZED_WORD_BYTES } from '../limits.ts';
import { decode, detached, encode, forEachWord, type WordVisitor } from './tokens.ts';

/** An RDB file names a language by its place in this list. */
export const LANGUAGES: readonly string[] = [
  ...['english', 'arabic', 'basque', 'catalan', 'chinese', 'danish', 'dutch', 'finnish', 'french', 'german', 'greek'],
  ...['hindi', 'hungarian', 'italian', 'indonesian', 'irish', 'lithuanian', 'nepali', 'norwegian', 'portuguese'],
  ...['romanian', 'russian', 'spanish', 'swedish', 'tamil', 'turkish', 'armenian', 'serbian', 'yiddish'],
];

export const DEFAULT_STOP_WORDS: readonly string[] = [
  ...['a', 'an', 'and', 'are', 'as', 'at', 'be', 'but', 'by', 'for', 'if', 'in', 'into', 'is', 'it', 'no', 'not', 'of'],
  ...[
    'on',
    'or',
    'such',
    'that',
    'the',
    'their',
    'then',
    'there',
    'these',
    'they',
    'this',
    'to',
    'was',
    'will',
    'with',
  ],
];

/** Stemming takes longer than all else in indexing a word, and most words come again. */
const REMEMBERED_STEMS = 20_000;
/** English stemming removes a leading apostrophe, and changes no other word unless it ends in one of these letters. */
const MAY_HAVE_ENGLISH_STEM = /^'|[cdegilmnrsty']$/;
/** `Intl.Segmenter` takes time in the square of its input's length. */
const SEGMENTED_CHARACTERS = 1000;

/** The code that words of the same sound share. It may be empty. */
export const soundOf = (word: string): string =>
  word.length > MAX_ANALYZED_WORD_BYTES ? '' : doubleMetaphone(decode(word))[0];

/** How one language splits and stems text. */
export class Language {
  private readonly stemmer: Stemmer | undefined;
  private readonly segmenter: Intl.Segmenter | undefined;
  private readonly mayHaveStem: RegExp | undefined;
  private readonly stems = new Map<string, string>();

  constructor(name: string) {
    const algorithm = name === 'chinese' ? 'english' : name;
    this.stemmer = algorithms().includes(algorithm) ? newStemmer(algorithm) : undefined;
    this.mayHaveStem = algorithm === 'english' ? MAY_HAVE_ENGLISH_STEM : undefined;
    this.segmenter = name === 'chinese' ? new Intl.Segmenter('zh', { granularity: 'word' }) : undefined;
  }

  stemOf(word: string): string {
    if (!this.stemmer || word.length > MAX_ANALYZED_WORD_BYTES || this.mayHaveStem?.test(word) === false) return word;
    let stem = this.stems.get(word);
    if (stem === undefined) {
      if (this.stems.size === REMEMBERED_STEMS) this.stems.clear();
      const own = detached(word);
      const decoded = decode(own);
      stem = decoded.includes('\ufffd') ? own : encode(this.stemmer.stem(decoded));
      this.stems.set(own, stem);
    }
    return stem;
  }

  /** A query's word is split as a document's would be. Only in Chinese does that give several. */
  partsOf(word: string): string[] {
    if (!this.segmenter || decode(word) === word) return [word];
    const parts: string[] = [];
    this.forEachWord(word, (part) => parts.push(part));
    return parts;
  }

  forEachWord(text: string, visit: WordVisitor): void {
    const { segmenter } = this;
    if (!segmenter) return forEachWord(text, visit);
    forEachWord(text, (run, start, end) => {
      const decoded = decode(run);
      if (decoded === run) return visit(run, start, end);
      let at = start;
      for (let from = 0; from < decoded.length; from += SEGMENTED_CHARACTERS) {
        for (const { segment, isWordLike } of segmenter.segment(decoded.slice(from, from + SEGMENTED_CHARACTERS))) {
          const word = encode(segment);
          if (isWordLike) visit(word, at, at + word.length);
          at += word.length;
        }
      }
    });
  }
}

/** The languages that one server has used. */
export class Languages {
  private readonly byName = new Map<string, Language>();

  /** A name that is no language's stands for English. */
  get(name = 'english'): Language {
    const known = LANGUAGES.includes(name) ? name : 'english';
    const language = this.byName.get(known) ?? new Language(known);
    this.byName.set(known, language);
    return language;
  }
}
