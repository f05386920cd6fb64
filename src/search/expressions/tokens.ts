export interface Token {
  readonly kind: 'number' | 'string' | 'property' | 'name' | 'operator' | 'unknown';
  /** Without quotes, escapes or the `@`. */
  readonly text: string;
  readonly offset: number;
}

// A sign belongs to the number after it, as in Redis. That is why `@n+1` is an error and `@n + 1` is not.
const PATTERNS = [
  ['number', /[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf\b)/iy],
  ['string', /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/sy],
  ['property', /@(?:[\w\x80-\xff]|\\.)+/sy],
  ['name', /[a-z_]\w*/iy],
  ['operator', /[=!<>]=|&&|\|\||[-+*/%^<>!(),]/y],
] as const;

const withoutEscapes = (text: string): string => text.replace(/\\([ -/:-@[-`{-~\s])/g, '$1');

function contentOf(kind: Token['kind'], spelling: string): string {
  if (kind === 'string') return withoutEscapes(spelling.slice(1, -1));
  return kind === 'property' ? withoutEscapes(spelling.slice(1)) : spelling;
}

function spellingAt(source: string, offset: number): [Token['kind'], string] {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = offset;
    const match = pattern.exec(source);
    if (match) return [kind, match[0]];
  }
  return ['unknown', source[offset]];
}

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < source.length; offset++) {
    if (source[offset] <= ' ') continue;
    const [kind, spelling] = spellingAt(source, offset);
    tokens.push({ kind, text: contentOf(kind, spelling), offset });
    offset += spelling.length - 1;
  }
  return tokens;
}
