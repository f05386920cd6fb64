// `Matcher` works on bytes, and a Unicode class such as `\w` would take thousands of states as UTF-8. But a pattern can
// tell only few kinds of character apart. So each character of a text becomes one byte: ASCII stays itself, and each kind
// of other character gets one of the remaining 128 when it is first met.

import type { MatchBudget } from './matcher.ts';
import { type ByteSet, RegexError } from './tree.ts';

const ASCII = 128;
const MAX_REMEMBERED = 65_536;

/** Whether a character, given as a string of one code point, belongs to a class. */
export type CharacterTest = (character: string) => boolean;

export class Alphabet {
  private readonly classes: { readonly test: CharacterTest; readonly set: ByteSet }[] = [];
  /** A kind is the list of the classes' answers. */
  private readonly byKind = new Map<string, number>();
  private readonly byCodePoint = new Map<number, number>();

  /** Call it for every class before any text is translated. Bytes that have no kind yet belong to all sets. */
  setOf(test: CharacterTest): ByteSet {
    const set = new Uint8Array(256).map((_, byte) => Number(byte >= ASCII || test(String.fromCharCode(byte))));
    this.classes.push({ test, set });
    return set;
  }

  /** One byte for each character of valid UTF-8. `cost` is that of trying all classes on one character. */
  translate(text: Buffer, budget: MatchBudget, cost: number): Uint8Array {
    if (text.every((byte) => byte < ASCII)) return text;
    const letters = Buffer.allocUnsafe(text.length);
    let count = 0;
    for (let at = 0; at < text.length; ) {
      const width = Math.max(1, Math.clz32(~(text[at] << 24)));
      let code = width === 1 ? text[at] : text[at] & (0x7f >> width);
      for (let next = 1; next < width; next++) code = (code << 6) | (text[at + next] & 0x3f);
      letters[count++] = width === 1 ? code : (this.byCodePoint.get(code) ?? this.classify(code, budget, cost));
      at += width;
    }
    return letters.subarray(0, count);
  }

  private classify(code: number, budget: MatchBudget, cost: number): number {
    budget.spend(cost);
    const character = String.fromCodePoint(code);
    const answers = this.classes.map(({ test }) => Number(test(character)));
    const kind = answers.join('');
    const byte = this.byKind.get(kind) ?? ASCII + this.byKind.size;
    if (byte > 255) throw new RegexError(`Tells more than ${ASCII} kinds of non-ASCII character apart`);
    this.byKind.set(kind, byte);
    for (const [index, { set }] of this.classes.entries()) set[byte] = answers[index];
    if (this.byCodePoint.size < MAX_REMEMBERED) this.byCodePoint.set(code, byte);
    return byte;
  }
}
