// The syntax of Rust's `regex` crate, which JSONPath's filters have in Redis: Unicode throughout, with flags, `\p{…}`,
// nested classes and their operators, and without look-around or backreferences. JavaScript's own expressions are used
// only to test one character against one class, which can't backtrack.

import { Alphabet, type CharacterTest } from './alphabet.ts';
import { type MatchBudget, Matcher } from './matcher.ts';
import { MAX_PATTERN_BYTES } from './posix.ts';
import { type Boundary, type ByteSet, NO_BYTE, RegexError, type RegexTree } from './tree.ts';

/** The pattern is not well formed, as opposed to too costly. */
export class MalformedRegexError extends RegexError {}

const MAX_NESTING = 250;
const NEWLINE = 10;
/** What it costs to try one character against the classes of one character of a pattern, in a budget's steps. */
const STEPS_A_TEST = 4;

const WORD = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}';
const ESCAPED_CLASSES: Readonly<Record<string, string>> = { d: '\\p{Nd}', s: '\\p{White_Space}', w: WORD };
const ESCAPED_CHARACTERS: Readonly<Record<string, number>> = { a: 7, t: 9, n: 10, v: 11, f: 12, r: 13 };
const HEX_DIGITS: Readonly<Record<string, number>> = { x: 2, u: 4, U: 8 };
const NAMED_CLASSES = new Map(
  Object.entries({
    ...{
      alnum: '0-9a-zA-Z',
      alpha: 'a-zA-Z',
      ascii: '\\0-\\x7f',
      blank: ' \\t',
      cntrl: '\\0-\\x1f\\x7f',
      digit: '0-9',
    },
    ...{ graph: '!-~', lower: 'a-z', print: ' -~', punct: '!-\\/:-@\\[-`\\{-~', space: ' \\t-\\r', upper: 'A-Z' },
    ...{ word: '\\w', xdigit: '0-9a-fA-F' },
  }),
);
const REPEATS: Readonly<Record<string, readonly [min: number, max: number]>> = {
  '*': [0, Infinity],
  '+': [1, Infinity],
  '?': [0, 1],
};

const not =
  (test: CharacterTest): CharacterTest =>
  (character) =>
    !test(character);
const boundary = (holds: Boundary): RegexTree => ({ kind: 'boundary', holds });
const escaped = (code: number): string => `\\u{${code.toString(16)}}`;

function malformed(): never {
  throw new MalformedRegexError('Malformed pattern');
}

/** Tells whether a pattern matches anywhere in a UTF-8 text. The constructor and `test` throw a RegexError. */
export class UnicodeMatcher {
  private readonly alphabet = new Alphabet();
  private readonly matcher: Matcher;
  private readonly costOfCharacter: number;

  constructor(pattern: Buffer) {
    if (pattern.length > MAX_PATTERN_BYTES) throw new RegexError(`Longer than ${MAX_PATTERN_BYTES} bytes`);
    this.matcher = new Matcher(new Parser(pattern.toString(), this.alphabet).parse());
    this.costOfCharacter = pattern.length * STEPS_A_TEST;
  }

  test(budget: MatchBudget, text: Buffer): boolean {
    return this.matcher.test(budget, this.alphabet.translate(text, budget, this.costOfCharacter));
  }
}

class Parser {
  private at = 0;
  private depth = 0;
  /** The letters of the flags that are on. */
  private flags = '';
  private wordSet: ByteSet | undefined = undefined;
  /** Equal atoms under equal flags share their set. */
  private readonly atoms = new Map<string, RegexTree>();

  constructor(
    private readonly pattern: string,
    private readonly alphabet: Alphabet,
  ) {}

  parse(): RegexTree {
    const tree = this.choice();
    return this.done ? tree : malformed();
  }

  private choice(): RegexTree {
    const parts = [this.sequence()];
    while (this.accept('|')) parts.push(this.sequence());
    return parts.length === 1 ? parts[0] : { kind: 'choice', parts };
  }

  private sequence(): RegexTree {
    const parts: RegexTree[] = [];
    for (this.skipRemarks(); !this.done && !this.sees('|') && !this.sees(')'); this.skipRemarks()) {
      const flags = this.take(/\(\?([imsxuUR]*)(?:-([imsxuUR]+))?\)/y);
      if (flags) this.setFlags(flags);
      else parts.push(this.repeated(this.atom()));
    }
    return parts.length === 1 ? parts[0] : { kind: 'sequence', parts };
  }

  private setFlags([, on, off = '']: RegExpExecArray): void {
    this.flags = [...new Set(this.flags + on)].filter((letter) => !off.includes(letter)).join('');
  }

  private skipRemarks(): void {
    while (this.flags.includes('x') && this.take(/\s+|#.*/y));
  }

  private repeated(atom: RegexTree): RegexTree {
    this.skipRemarks();
    const repeat = this.take(/(?:([*+?])|\{ *(\d+) *(?:(,) *(\d*) *)?\})\??/y);
    if (!repeat) return atom;
    const [, sign, low, comma, high] = repeat;
    const [min, max] = sign ? REPEATS[sign] : [Number(low), Number(comma ? high || Infinity : low)];
    return min > max ? malformed() : this.nested(() => this.repeated({ kind: 'repeat', part: atom, min, max }));
  }

  private atom(): RegexTree {
    if ('*+?{'.includes(this.pattern[this.at])) malformed();
    if (this.accept('(')) return this.nested(() => this.group());
    const anchor = this.anchor();
    if (anchor) return anchor;
    const start = this.at;
    const test = this.characterTest();
    const key = `${this.flags}:${this.pattern.slice(start, this.at)}`;
    const tree = this.atoms.get(key) ?? { kind: 'byte', set: this.alphabet.setOf(test) };
    this.atoms.set(key, tree);
    return tree;
  }

  private group(): RegexTree {
    const outer = this.flags;
    const flags = this.take(/\?([imsxuUR]*)(?:-([imsxuUR]+))?:/y);
    if (flags) this.setFlags(flags);
    else this.take(/\?P?<[\p{L}_][\p{L}\p{N}_.[\]]*>/uy);
    const tree = this.choice();
    this.flags = outer;
    return this.accept(')') ? tree : malformed();
  }

  private anchor(): RegexTree | undefined {
    const anchor = this.take(/[$^]|\\b\{(?:start|end)\}|\\[AzbB<>]/y)?.[0];
    if (!anchor) return undefined;
    const lineEnd = this.flags.includes('m') && anchor.length === 1 ? NEWLINE : NO_BYTE;
    if (anchor === '^' || anchor === '\\A') return boundary((before) => before === NO_BYTE || before === lineEnd);
    if (anchor === '$' || anchor === '\\z') return boundary((_before, after) => after === NO_BYTE || after === lineEnd);
    this.wordSet ??= this.alphabet.setOf(this.classOf(WORD));
    const { wordSet } = this;
    const isWord = (byte: number): boolean => byte !== NO_BYTE && wordSet[byte] === 1;
    if (anchor === '\\b') return boundary((before, after) => isWord(before) !== isWord(after));
    if (anchor === '\\B') return boundary((before, after) => isWord(before) === isWord(after));
    const opensWord = anchor === '\\<' || anchor === '\\b{start}';
    return boundary((before, after) => isWord(before) !== opensWord && isWord(after) === opensWord);
  }

  private characterTest(): CharacterTest {
    if (this.accept('[')) return this.bracket();
    if (!this.accept('.')) return this.escapedClass() ?? this.classOf(escaped(this.character()));
    return this.flags.includes('s') ? () => true : (character) => character !== '\n';
  }

  /** After `[`. */
  private bracket(): CharacterTest {
    const negated = this.accept('^');
    let test = this.union(true);
    for (let operator = this.take(/&&|--|~~/y); operator; operator = this.take(/&&|--|~~/y)) {
      const [left, right] = [test, this.union(false)];
      if (operator[0] === '~~') test = (character) => left(character) !== right(character);
      else if (operator[0] === '&&') test = (character) => left(character) && right(character);
      else test = (character) => left(character) && !right(character);
    }
    this.accept(']');
    return negated ? not(test) : test;
  }

  /** A `]` that comes first is an ordinary character. */
  private union(isFirst: boolean): CharacterTest {
    const tests = isFirst ? [this.bracketItem()] : [];
    while (![']', '&&', '--', '~~'].some((ending) => this.sees(ending))) tests.push(this.bracketItem());
    return (character) => tests.some((test) => test(character));
  }

  private bracketItem(): CharacterTest {
    const named = this.take(/\[:(\^?)([a-z]+):\]/y);
    if (named) return this.classOf(NAMED_CLASSES.get(named[2]) ?? malformed(), named[1] === '^');
    if (this.accept('[')) return this.nested(() => this.bracket());
    const test = this.escapedClass();
    if (test) return test;
    const low = this.character();
    const high = this.take(/-(?![-\]])/y) ? this.character() : low;
    return low > high ? malformed() : this.classOf(`${escaped(low)}-${escaped(high)}`);
  }

  private escapedClass(): CharacterTest | undefined {
    const match = this.take(/\\([dswDSW])|\\([pP])(?:([A-Za-z])|\{([\w=: ]+)\})/y);
    if (!match) return undefined;
    const [, short, p, letter, name] = match;
    if (short) return this.classOf(ESCAPED_CLASSES[short.toLowerCase()], short < 'a');
    const property = (letter ?? name).replace(':', '=').replaceAll(' ', '_');
    const capitalised = property.replace(/^./, (first) => first.toUpperCase());
    // JavaScript wants a script to be marked as one.
    for (const spelling of [property, capitalised, `Script=${capitalised}`]) {
      try {
        return this.classOf(`\\p{${spelling}}`, p === 'P');
      } catch {}
    }
    return malformed();
  }

  /** Reads one character, which may be escaped, and returns its code point. */
  private character(): number {
    if (!this.accept('\\')) return (this.take(/./suy) ?? malformed())[0].codePointAt(0) as number;
    const [letter] = this.take(/\p{ASCII}/uy) ?? malformed();
    if (letter in ESCAPED_CHARACTERS) return ESCAPED_CHARACTERS[letter];
    if (!(letter in HEX_DIGITS)) return /[\da-z<>]/i.test(letter) ? malformed() : letter.charCodeAt(0);
    const digits =
      this.take(new RegExp(`\\{([\\da-f]{1,8})\\}|([\\da-f]{${HEX_DIGITS[letter]}})`, 'iy')) ?? malformed();
    const code = Number.parseInt(digits[1] ?? digits[2], 16);
    return code > 0x10ffff ? malformed() : code;
  }

  /** `members` is the inside of a class in JavaScript's syntax. */
  private classOf(members: string, negated = false): CharacterTest {
    const expression = new RegExp(`[${members}]`, this.flags.includes('i') ? 'iu' : 'u');
    return (character) => expression.test(character) !== negated;
  }

  private nested<Result>(read: () => Result): Result {
    if (++this.depth > MAX_NESTING) malformed();
    const result = read();
    this.depth--;
    return result;
  }

  private get done(): boolean {
    return this.at >= this.pattern.length;
  }

  private sees(text: string): boolean {
    return this.pattern.startsWith(text, this.at);
  }

  private accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.at += text.length;
    return true;
  }

  /** Steps over a token, which must be sticky, if it stands here. */
  private take(token: RegExp): RegExpExecArray | undefined {
    token.lastIndex = this.at;
    const match = token.exec(this.pattern) ?? undefined;
    this.at += match?.[0].length ?? 0;
    return match;
  }
}
