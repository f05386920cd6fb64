import { Slice } from '../../bytes/slice.ts';
import { Collection, type CollectionContext } from '../../store/collection.ts';
import { COLLECTION_OBJECTS, LIST_CHUNK_OBJECTS } from '../shared/object-sizes.ts';
import { tagged } from '../shared/tagged.ts';
import { SortedPairs } from './sorted-pairs.ts';

export const MAX_SUGGESTION_BYTES = 4096;
/** It breaks a WATCH and invalidates clients' caches. No notification class has it. */
export const SUGGESTIONS_CHANGED = 'suggestions';

/** Its strings are latin1. The text has no zero byte, and an empty payload is none. */
export interface Suggestion {
  readonly text: string;
  readonly score: number;
  readonly payload: string;
}

const SCORE_BYTES = 4;
const BEYOND_ASCII = /[\x80-\xff]/;

/** The letters of UTF-8 text, in lower case. */
export const lettersOf = (text: string): string[] =>
  Array.from(BEYOND_ASCII.test(text) ? Buffer.from(text, 'latin1').toString() : text, (letter) => letter.toLowerCase());

const folded = (text: string): string =>
  BEYOND_ASCII.test(text) ? Buffer.from(lettersOf(text).join('')).toString('latin1') : text.toLowerCase();

/** Keys sort by the text in lower case, so that those with a prefix stand together whatever their case. */
function keyOf(text: string): Slice {
  const lowerCase = folded(text);
  return Slice.from(lowerCase === text ? text : `${lowerCase}\0${text}`);
}

const textOf = (key: string): string => key.slice(key.indexOf('\0') + 1);

const suggestionOf = (text: string, value: Slice): Suggestion => ({
  text,
  score: value.view.getFloat32(value.start),
  payload: value.range(SCORE_BYTES).toString(),
});

/** The value of FT.SUGADD: strings with scores, to be found by their prefixes. */
export class SuggestionsValue extends Collection<typeof SUGGESTIONS_CHANGED> {
  private readonly pairs: SortedPairs;

  constructor(private readonly context: CollectionContext) {
    super();
    this.pairs = new SortedPairs(context.buffers);
  }

  get size(): number {
    return this.pairs.size;
  }

  get bytes(): number {
    return this.pairs.bytes;
  }

  get overhead(): number {
    return 2 * COLLECTION_OBJECTS + this.pairs.chunks.length * LIST_CHUNK_OBJECTS;
  }

  get encoding(): string {
    return 'raw';
  }

  get(text: string): Suggestion | undefined {
    const value = this.pairs.get(keyOf(text));
    return value && suggestionOf(text, value);
  }

  /** The score is kept in single precision. */
  set({ text, score, payload }: Suggestion): void {
    const value = Slice.allocate(SCORE_BYTES + payload.length);
    value.view.setFloat32(value.start, score);
    value.write(Slice.from(payload), SCORE_BYTES);
    this.pairs.set(keyOf(text), value);
  }

  delete(text: string): boolean {
    return this.pairs.delete(keyOf(text));
  }

  /** Those that start with `prefix` in any case, in alphabetical order. */
  *startingWith(prefix = ''): Generator<Suggestion> {
    const start = folded(prefix);
    for (const [key, value] of this.pairs.from(Slice.from(start))) {
      const spelling = key.toString();
      if (!spelling.startsWith(start)) return;
      yield suggestionOf(textOf(spelling), value);
    }
  }

  clone(): SuggestionsValue {
    const copy = new SuggestionsValue(this.context);
    for (const chunk of this.pairs.chunks) copy.pairs.append(chunk.content());
    return copy;
  }

  pack(): Slice | undefined {
    const { chunks } = this.pairs;
    return chunks.length === 1 ? tagged(this.context.buffers, 0, chunks[0].content()) : undefined;
  }

  unpack(packed: Slice): void {
    this.pairs.append(packed.range(1));
  }

  release(): void {
    this.pairs.chunks[0].release();
  }
}
