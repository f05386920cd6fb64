import { parseDouble } from '../base/doubles.ts';
import { ReplyError, syntaxError } from '../base/errors.ts';
import type { Int64 } from '../base/int64.ts';
import { Slice } from '../bytes/slice.ts';

/** Anything that can stand as an argument. A string is latin1. */
export type Word = Slice | Buffer | string | Int64;

const FEW_WORDS = 16;
const NOT_AN_INTEGER = 'ERR value is not an integer or out of range';

export function int64Of(word: Slice, error = NOT_AN_INTEGER): Int64 {
  const value = word.toInteger();
  if (value === undefined) throw new ReplyError(error);
  return value;
}

export function doubleOf(word: Slice, error = 'ERR value is not a valid float'): number {
  const value = word.toShortDecimal() ?? word.toInteger() ?? parseDouble(word.toString());
  if (value === undefined) throw new ReplyError(error);
  return Number(value);
}

/** The words share one buffer. A buffer each would take four times as much of the JavaScript heap as a slice does. */
function inOneBuffer(words: readonly Word[]): Slice[] {
  const store = Slice.allocate(
    words.reduce<number>((sum, word) => sum + (typeof word === 'object' ? 0 : String(word).length), 0),
  );
  let end = 0;
  return words.map((word) => {
    if (typeof word === 'object') return word instanceof Slice ? word : Slice.from(word);
    const start = end;
    end += store.bytes.write(String(word), start, 'latin1');
    return store.range(start, end);
  });
}

/** The words of one request, the command's name first, and a cursor. Reading past the end is a syntax error. */
export class Args {
  /** The index of the word that `next` returns. */
  position = 0;
  /** Keywords that `accept` does not recognise, because the release that the server emulates lacks them. */
  unknownKeywords: readonly string[] | undefined = undefined;

  constructor(
    /** It may be longer than `count`, because the parser reuses its slices. */
    public words: Slice[] = [],
    public count = words.length,
  ) {}

  static from(words: readonly Word[]): Args {
    if (words.length > FEW_WORDS) return new Args(inOneBuffer(words));
    return new Args(words.map((word) => (word instanceof Slice ? word : Slice.from(word))));
  }

  /** The length of all words together. */
  get byteLength(): number {
    let sum = 0;
    for (let i = 0; i < this.count; i++) sum += this.words[i].length;
    return sum;
  }

  get remaining(): number {
    return this.count - this.position;
  }

  get done(): boolean {
    return this.position >= this.count;
  }

  /** The word at `index`, wherever the cursor is. */
  at(index: number): Slice {
    if (index >= this.count) throw syntaxError();
    return this.words[index];
  }

  peek(): Slice {
    return this.at(this.position);
  }

  next(): Slice {
    return this.at(this.position++);
  }

  /** The next `count` words. */
  take(count: number): Slice[] {
    if (count > this.remaining) throw syntaxError();
    // For the usual one or two words, a loop is several times faster than `slice`.
    const taken = new Array<Slice>(count);
    for (let i = 0; i < count; i++) taken[i] = this.words[this.position++];
    return taken;
  }

  rest(): Slice[] {
    return this.take(this.remaining);
  }

  /** The next word as a latin1 string. */
  text(): string {
    return this.next().toString();
  }

  /** Steps over the next word if it is `keyword`, which is given in upper case. */
  accept(keyword: string): boolean {
    if (this.done || !this.words[this.position].is(keyword) || this.unknownKeywords?.includes(keyword)) return false;
    this.position++;
    return true;
  }

  /** Like `accept`, for a keyword that counts only with `values` more words after it. */
  acceptWith(keyword: string, values = 1): boolean {
    return this.remaining > values && this.accept(keyword);
  }

  /** Steps over the next word if it is one of `keywords`, and tells which. */
  acceptOneOf<Keyword extends string>(keywords: readonly Keyword[]): Keyword | undefined {
    for (let i = 0; i < keywords.length; i++) if (this.accept(keywords[i])) return keywords[i];
    return undefined;
  }

  expectEnd(): void {
    if (!this.done) throw syntaxError();
  }

  int64(error?: string): Int64 {
    return int64Of(this.next(), error);
  }

  /** Any 64-bit integer, rounded beyond 2^53: for indexes and counts, where that makes no difference. */
  integer(error?: string): number {
    return Number(this.int64(error));
  }

  /** An integer from `min` to `max`. `error` stands for both a malformed number and one out of range. */
  integerBetween(min: Int64, max: Int64, error?: string): number {
    const value = this.int64(error);
    if (value >= min && value <= max) return Number(value);
    throw new ReplyError(error ?? `ERR value is out of range, value must between ${min} and ${max}`);
  }

  double(error?: string): number {
    return doubleOf(this.next(), error);
  }

  toArray(): Slice[] {
    return this.words.slice(0, this.count);
  }

  /** The same request in bytes of its own, for a command that outlives the read buffer. */
  copy(): Args {
    const words = this.toArray();
    const store = Slice.allocate(this.byteLength);
    let end = 0;
    return new Args(
      words.map((word) => {
        store.write(word, end);
        end += word.length;
        return store.range(end - word.length, end);
      }),
    );
  }
}
