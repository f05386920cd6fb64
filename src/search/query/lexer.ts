import { ReplyError } from '../../base/errors.ts';
import { withoutEscapes } from '../text/tokens.ts';

type Punctuation = '(' | ')' | '{' | '}' | '[' | ']' | '|' | '-' | '~' | ':' | ';' | '*' | '%' | '"' | '=>';
export type Comparison = '==' | '!=' | '>' | '>=' | '<' | '<=';
export type TokenKind =
  | Punctuation
  | Comparison
  | ('word' | 'number' | 'field' | 'parameter' | 'quoted' | 'wildcard' | 'prefix' | 'suffix' | 'infix' | 'end');

export interface Token {
  readonly kind: TokenKind;
  readonly offset: number;
  /** Without its marks, such as `@` and `*`, but with its escapes. Punctuation has that of the last token with a text. */
  readonly text: string;
  /** For a prefix, suffix or infix: the text names a parameter. */
  readonly isParameter?: boolean;
}

const NUMBER_1 = /-?(?:\d+(?:\.\d+)?(?:e-?\d+)?)|[+-]?inf/iy;
const NUMBER_2 = /[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?)/iy;
const PUNCTUATION_1 = /=>|[(){}[\]|\-~:;*%"]/y;
const PUNCTUATION_2 = /=>|[=!<>]=|[(){}[\]|\-~:;*%"<>]/y;
const LETTER = /[\w\x80-\xff]/;
const ESCAPABLE = /[\t-\r -/:-@[-`{-~]/;
const MAX_QUOTED = 200;

export const errorAt = (what: string, { offset, text }: Token): ReplyError =>
  new ReplyError(`${what} at offset ${offset} near ${text.slice(0, MAX_QUOTED)}`);

export const textOf = (token: Token): string => withoutEscapes(token.text);

function affixKindOf(hasStarBefore: boolean, hasStarAfter: boolean): TokenKind | undefined {
  if (hasStarBefore) return hasStarAfter ? 'infix' : 'suffix';
  return hasStarAfter ? 'prefix' : undefined;
}

/** The tokens of a query, and a cursor. Characters that mean nothing, such as commas, only separate tokens. */
export class Tokens {
  private readonly tokens: Token[] = [];
  private position = 0;
  /** The quotes that are known to have no partner further on. */
  private readonly unclosed = new Set<string>();

  constructor(
    private readonly query: string,
    private readonly dialect: number,
  ) {
    for (let at = 0; at < query.length; ) at = this.readQuoted(at) ?? this.readWord(at) ?? this.readPunctuation(at);
    const { offset = 0, text = '' } = this.tokens.at(-1) ?? {};
    this.tokens.push({ kind: 'end', offset, text });
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  is(...kinds: TokenKind[]): boolean {
    return kinds.includes(this.peek().kind);
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  accept(kind: TokenKind): boolean {
    if (!this.is(kind)) return false;
    this.position++;
    return true;
  }

  /** Steps over the next token if it is the word `keyword`, which is given in upper case. */
  acceptKeyword(keyword: string): boolean {
    return this.peek().text.toUpperCase() === keyword && this.accept('word');
  }

  expect(...kinds: TokenKind[]): Token {
    if (!this.is(...kinds)) throw this.syntaxError();
    return this.next();
  }

  syntaxError(): ReplyError {
    return errorAt('Syntax error', this.peek());
  }

  // Each of these adds the token at `offset` and returns its end, or returns undefined if there is none of its kind.

  private readQuoted(offset: number): number | undefined {
    const { query } = this;
    const isWildcard = query.startsWith("w'", offset);
    const hasStarBefore = query[offset] === '*';
    const start = offset + (isWildcard || hasStarBefore ? 2 : 1);
    const quote = query[start - 1];
    if (this.dialect < 2 || (quote !== '"' && quote !== "'") || this.unclosed.has(quote)) return undefined;
    for (let at = start; at < query.length; at += query[at] === '\\' ? 2 : 1) {
      if (query[at] !== quote) continue;
      const hasStarAfter = !isWildcard && query[at + 1] === '*';
      const kind = isWildcard ? 'wildcard' : (affixKindOf(hasStarBefore, hasStarAfter) ?? 'quoted');
      this.tokens.push({ kind, offset, text: query.slice(start, at) });
      return at + 1 + Number(hasStarAfter);
    }
    this.unclosed.add(quote);
    return undefined;
  }

  private readWord(offset: number): number | undefined {
    const { query, tokens } = this;
    const hasStarBefore = query[offset] === '*';
    const markAt = offset + Number(hasStarBefore);
    const isParameter = query[markAt] === '$';
    const isField = query[offset] === '@';
    const start = isParameter || isField ? markAt + 1 : markAt;
    const numberEnd = start === markAt ? this.endOf(this.dialect < 2 ? NUMBER_1 : NUMBER_2, start) : start;
    const end = Math.max(numberEnd, this.endOfWord(start));
    if (end === start) return undefined;
    const text = query.slice(start, end);
    const hasStarAfter = !isField && query[end] === '*';
    const affix = affixKindOf(hasStarBefore, hasStarAfter);
    if (affix) tokens.push({ kind: affix, offset, text, isParameter });
    else if (isField || isParameter) tokens.push({ kind: isField ? 'field' : 'parameter', offset, text });
    else tokens.push({ kind: end === numberEnd ? 'number' : 'word', offset, text });
    return end + Number(hasStarAfter);
  }

  private readPunctuation(offset: number): number {
    const end = this.endOf(this.dialect < 2 ? PUNCTUATION_1 : PUNCTUATION_2, offset);
    if (end === offset) return offset + 1;
    const kind = this.query.slice(offset, end) as TokenKind;
    // An error at an arrow quotes its second character and the one after it, as Redis's does.
    const text = kind === '=>' ? this.query.slice(offset + 1, end + 1) : (this.tokens.at(-1)?.text ?? '');
    this.tokens.push({ kind, offset, text });
    return end;
  }

  private endOf(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.query) ? pattern.lastIndex : start;
  }

  private endOfWord(start: number): number {
    const { query } = this;
    for (let at = start; ; at++) {
      if (query[at] === '\\' && ESCAPABLE.test(query.charAt(at + 1))) at++;
      else if (!LETTER.test(query.charAt(at))) return at;
    }
  }
}
