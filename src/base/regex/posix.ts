// POSIX's extended syntax over bytes, with the additions and the error texts that Redis's ARGREP has: `\d`, `\w`, `\s`,
// `\b`, `\<`, `\x41`, `\Q…\E`, `(?i)` and `(?:…)`. Only whether a text matches is asked, so groups capture nothing, and
// a lazy repeat is the same as a greedy one.

import {
  type Boundary,
  type ByteSet,
  byteRanges,
  complementOf,
  NO_BYTE,
  RegexError,
  type RegexTree,
  withBothCases,
} from './tree.ts';

/** It also bounds how deeply the parser and the compiler recurse. */
export const MAX_PATTERN_BYTES = 2048;
const MAX_REPEATS = 255;

/** No matcher can follow a backreference in linear time. */
export class BackreferenceError extends RegexError {}

const CLASSES = new Map(
  Object.entries({
    ...{ alnum: '09azAZ', alpha: 'azAZ', blank: '  \t\t', cntrl: '\0\x1f\x7f\x7f', digit: '09', graph: '!~' },
    ...{ lower: 'az', print: ' ~', punct: '!/:@[`{~', space: '  \t\r', upper: 'AZ', xdigit: '09afAF' },
  }),
);
const ESCAPED_CLASSES: Readonly<Record<string, string>> = { d: '09', s: '  \t\r', w: '09azAZ__' };
const ESCAPED_BYTES: Readonly<Record<string, number>> = { a: 7, t: 9, n: 10, f: 12, r: 13, e: 27 };
const REPEATS: Readonly<Record<string, readonly [min: number, max: number]>> = {
  '*': [0, Infinity],
  '+': [1, Infinity],
  '?': [0, 1],
};

const WORD = byteRanges(ESCAPED_CLASSES.w);
const isWord = (byte: number): boolean => byte !== NO_BYTE && WORD[byte] === 1;
/** As in Redis, both ends of the text count, whatever stands there. */
const isWordEdge: Boundary = (before, after) =>
  before === NO_BYTE || after === NO_BYTE || isWord(before) !== isWord(after);

const ESCAPED_BOUNDARIES: Readonly<Record<string, Boundary>> = {
  b: isWordEdge,
  B: (before, after) => !isWordEdge(before, after),
  '<': (before, after) => !isWord(before) && isWord(after),
  '>': (before, after) => isWord(before) && !isWord(after),
};

const EMPTY: RegexTree = { kind: 'sequence', parts: [] };

interface Flags {
  readonly ignoresCase: boolean;
  readonly dotSkipsNewline: boolean;
}

/** `pattern` is latin1. Throws a RegexError. */
export function parsePosix(pattern: string, ignoresCase = false): RegexTree {
  if (pattern.length > MAX_PATTERN_BYTES) throw new RegexError(`Longer than ${MAX_PATTERN_BYTES} bytes`);
  return new Parser(pattern, { ignoresCase, dotSkipsNewline: false }).parse();
}

class Parser {
  private at = 0;
  private depth = 0;
  private groups = 0;
  private highestBackreference = -1;
  /** A set takes 256 bytes, so equal literals share theirs. */
  private readonly literals = new Map<number, RegexTree>();

  constructor(
    private readonly pattern: string,
    private flags: Flags,
  ) {}

  parse(): RegexTree {
    const tree = this.choice();
    if (this.highestBackreference > this.groups) throw new RegexError('Invalid back reference');
    if (this.highestBackreference >= 0) throw new BackreferenceError('Backreferences are not supported');
    return tree;
  }

  private choice(): RegexTree {
    const parts = [this.sequence()];
    while (this.accept('|')) parts.push(this.sequence());
    return parts.length === 1 ? parts[0] : { kind: 'choice', parts };
  }

  private sequence(): RegexTree {
    const parts: RegexTree[] = [];
    // Outside any group, `)` is an ordinary character.
    while (!this.done && !this.sees('|') && !(this.depth > 0 && this.sees(')'))) {
      if (this.accept('\\Q')) parts.push(...this.quoted());
      else parts.push(this.repeated(this.atom()));
    }
    return parts.length === 1 ? parts[0] : { kind: 'sequence', parts };
  }

  private quoted(): RegexTree[] {
    const parts: RegexTree[] = [];
    while (!this.done && !this.accept('\\E')) parts.push(this.literal(this.pattern.charCodeAt(this.at++)));
    return [...parts.slice(0, -1), this.repeated(parts.at(-1) ?? EMPTY)];
  }

  private repeated(atom: RegexTree): RegexTree {
    let part = atom;
    while (this.seesRepeat) {
      const [min, max] = this.accept('{') ? this.bounds() : REPEATS[this.pattern[this.at++]];
      if (this.sees('*') || this.sees('+')) throw new RegexError('Invalid use of repetition operators');
      this.accept('?');
      part = { kind: 'repeat', part, min, max };
    }
    return part;
  }

  private bounds(): [min: number, max: number] {
    const [text, low, comma, high] = this.take(/(\d*)(,?)(\d*)/y);
    const min = Number(low);
    const max = comma ? Number(high || Infinity) : min;
    if (min > max) throw new RegexError('Invalid contents of {}');
    if (min > MAX_REPEATS || Number(high) > MAX_REPEATS) {
      throw new RegexError(`Maximum repetition in {} larger than ${MAX_REPEATS}`);
    }
    if (this.done) throw new RegexError("Missing '}'");
    if (text === '' || !this.accept('}')) throw new RegexError('Invalid contents of {}');
    return [min, max];
  }

  private atom(): RegexTree {
    if (this.seesRepeat) return EMPTY;
    if (this.accept('(?')) return this.flagged();
    if (this.accept('(')) {
      this.groups++;
      return this.group();
    }
    if (this.accept('[')) return this.bracket();
    if (this.accept('\\')) return this.escaped();
    if (this.accept('^')) return { kind: 'boundary', holds: (before) => before === NO_BYTE };
    if (this.accept('$')) return { kind: 'boundary', holds: (_before, after) => after === NO_BYTE };
    if (this.accept('.')) return this.oneOf(byteRanges(this.flags.dotSkipsNewline ? '\n\n' : ''), true);
    return this.literal(this.pattern.charCodeAt(this.at++));
  }

  private group(): RegexTree {
    this.depth++;
    const tree = this.choice();
    if (!this.accept(')')) throw new RegexError("Missing ')'");
    this.depth--;
    return tree;
  }

  /** After `(?`. Flags hold for a group of their own, as in `(?i:a)`, or for the rest of the group that they stand in. */
  private flagged(): RegexTree {
    const outer = this.flags;
    const [, on, off, ending] = this.take(/([inrU]*)([-inrU]*)(:|\)|#[^)]*\)|)/y);
    if (ending === '') throw new RegexError('Invalid regexp');
    const isSet = (letter: string, before: boolean): boolean =>
      !off.includes(letter) && (before || on.includes(letter));
    this.flags = { ignoresCase: isSet('i', outer.ignoresCase), dotSkipsNewline: isSet('n', outer.dotSkipsNewline) };
    const tree = ending === ':' ? this.group() : this.choice();
    this.flags = outer;
    return tree;
  }

  private escaped(): RegexTree {
    if (this.done) throw new RegexError('Trailing backslash');
    const letter = this.pattern[this.at++];
    const lower = letter.toLowerCase();
    if (lower in ESCAPED_CLASSES) return this.oneOf(byteRanges(ESCAPED_CLASSES[lower]), letter !== lower);
    if (letter in ESCAPED_BOUNDARIES) return { kind: 'boundary', holds: ESCAPED_BOUNDARIES[letter] };
    if (letter === 'x') return this.literal(this.hexadecimal());
    if (letter < '0' || letter > '9') return this.literal(ESCAPED_BYTES[letter] ?? letter.charCodeAt(0));
    this.highestBackreference = Math.max(this.highestBackreference, Number(letter));
    return EMPTY;
  }

  private hexadecimal(): number {
    const braced = this.accept('{');
    const [digits] = this.take(braced ? /[\da-f]*/iy : /[\da-f]{0,2}/iy);
    if (braced && !this.accept('}')) throw new RegexError("Missing '}'");
    return Number.parseInt(`0${digits}`, 16);
  }

  /** After `[`. A backslash is an ordinary character here, and so is a `]` that comes first. */
  private bracket(): RegexTree {
    const negated = this.accept('^');
    let ranges = '';
    do ranges += this.bracketItem(ranges === '');
    while (!this.accept(']'));
    return this.oneOf(byteRanges(ranges), negated);
  }

  /** Returns the ends of its ranges. */
  private bracketItem(isFirst: boolean): string {
    if (this.done) throw new RegexError("Missing ']'");
    const [range, low, high] = this.take(/(.)-([^\]])|/sy);
    if (range && low > high) throw new RegexError('Invalid character range');
    if (range) return low + high;
    if (this.sees('[.') || this.sees('[=')) throw new RegexError('Unknown collating element');
    if (this.accept('[:')) {
      const ranges = CLASSES.get(this.take(/(\w*):]|/y)[1]);
      if (!ranges) throw new RegexError('Unknown character class name');
      return ranges;
    }
    const character = this.pattern[this.at++];
    if (character === '-' && !isFirst && !this.done && !this.sees(']')) throw new RegexError('Invalid character range');
    return character + character;
  }

  /** A code beyond 255 matches nothing. */
  private literal(code: number): RegexTree {
    const key = this.flags.ignoresCase ? -1 - code : code;
    const tree = this.literals.get(key) ?? this.oneOf(new Uint8Array(256).fill(1, code, code + 1), false);
    this.literals.set(key, tree);
    return tree;
  }

  private oneOf(listed: ByteSet, negated: boolean): RegexTree {
    const set = this.flags.ignoresCase ? withBothCases(listed) : listed;
    return { kind: 'byte', set: negated ? complementOf(set) : set };
  }

  private get done(): boolean {
    return this.at >= this.pattern.length;
  }

  private get seesRepeat(): boolean {
    return !this.done && '*+?{'.includes(this.pattern[this.at]);
  }

  private sees(text: string): boolean {
    return this.pattern.startsWith(text, this.at);
  }

  private accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.at += text.length;
    return true;
  }

  /** Steps over a token. `token` must be sticky, and must match the empty text if nothing else. */
  private take(token: RegExp): RegExpExecArray {
    token.lastIndex = this.at;
    const match = token.exec(this.pattern) as RegExpExecArray;
    this.at += match[0].length;
    return match;
  }
}
