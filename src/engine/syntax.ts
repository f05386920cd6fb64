/**
 * A command's syntax is written as in a manual, without the command's name:
 *
 *     key value [NX | XX] [EX seconds:int | KEEPTTL]
 *     numkeys:int key... (LEFT | RIGHT) (field value)...
 *
 * An upper-case or 'quoted' word is a token, and any other is a value with an optional `:type`. `key` has the type
 * `key`, and the rest default to `string`. `[ ]` is optional, `( )` groups, `|` is a choice, and `...` repeats.
 */
export interface Argument {
  readonly name: string;
  readonly type: ValueKind | 'pure-token' | 'oneof' | 'block';
  /** The keyword before the value, or the keyword itself for a pure token. */
  readonly token?: string;
  readonly optional?: boolean;
  readonly multiple?: boolean;
  /** The token is repeated with each value. */
  readonly multipleToken?: boolean;
  readonly children?: readonly Argument[];
}

const VALUE_KINDS = {
  key: 'key',
  string: 'string',
  int: 'integer',
  float: 'double',
  pattern: 'pattern',
  time: 'unix-time',
} as const;
type ValueKind = (typeof VALUE_KINDS)[keyof typeof VALUE_KINDS];

const LEXEME = /\.\.\.|[[\]()|]|'[^']*'|[\w:-]+/g;
const SEQUENCE_ENDS = [']', ')', '|'];

export function parseSyntax(syntax: string): Argument[] {
  const lexemes = [...(syntax.match(LEXEME) ?? [])];
  const sequence = parseSequence(lexemes);
  if (lexemes.length > 0) throw new Error(`unexpected ${lexemes[0]} in the syntax "${syntax}"`);
  return sequence;
}

function parseSequence(lexemes: string[]): Argument[] {
  const sequence: Argument[] = [];
  while (lexemes.length > 0 && !SEQUENCE_ENDS.includes(lexemes[0])) {
    const item = parseItem(lexemes);
    const previous = sequence.at(-1);
    if (isBareToken(previous) && !item.token && !item.optional)
      sequence.splice(-1, 1, { ...item, token: previous?.token });
    else sequence.push(item);
  }
  return sequence;
}

const isBareToken = (argument?: Argument): boolean =>
  argument?.type === 'pure-token' && !argument.optional && !argument.multiple;

function parseItem(lexemes: string[]): Argument {
  const lexeme = lexemes.shift() as string;
  let item = lexeme === '[' || lexeme === '(' ? parseGroup(lexemes) : parseWord(lexeme);
  if (lexeme === '[') item = { ...item, optional: true };
  if (lexemes[0] !== '...') return item;
  lexemes.shift();
  return { ...item, multiple: true, multipleToken: item.token !== undefined && item.type !== 'pure-token' };
}

function parseGroup(lexemes: string[]): Argument {
  const choices: Argument[] = [];
  do choices.push(combine('block', parseSequence(lexemes)));
  while (lexemes.shift() === '|');
  return combine('oneof', choices);
}

const combine = (type: 'block' | 'oneof', children: Argument[]): Argument =>
  children.length === 1 ? children[0] : { name: children.map(({ name }) => name).join('-'), type, children };

function parseWord(word: string): Argument {
  if (!/^[a-z]/.test(word)) {
    const token = word.replaceAll("'", '');
    return { name: token.toLowerCase(), type: 'pure-token', token };
  }
  const [name, kind = name === 'key' ? 'key' : 'string'] = word.split(':');
  if (!(kind in VALUE_KINDS)) throw new Error(`unknown argument type in "${word}"`);
  return { name, type: VALUE_KINDS[kind as keyof typeof VALUE_KINDS] };
}

/** The syntax without the arguments that these keywords open. A group that is left with no choice goes too. */
export function withoutKeywords(sequence: readonly Argument[], keywords: readonly string[]): readonly Argument[] {
  if (keywords.length === 0) return sequence;
  return sequence.flatMap((argument) => {
    if (argument.token !== undefined && keywords.includes(argument.token)) return [];
    if (!argument.children) return [argument];
    const children = withoutKeywords(argument.children, keywords);
    return children.length > 0 ? [{ ...argument, children }] : [];
  });
}

/** The fewest words that a sequence can take. */
export const fewestWords = (sequence: readonly Argument[]): number =>
  sequence.reduce((sum, argument) => sum + (argument.optional ? 0 : wordsOnce(argument, fewestWords, Math.min)), 0);

export const mostWords = (sequence: readonly Argument[]): number =>
  sequence.reduce(
    (sum, argument) => sum + (argument.multiple ? Infinity : wordsOnce(argument, mostWords, Math.max)),
    0,
  );

function wordsOnce(
  { type, token, children = [] }: Argument,
  count: typeof fewestWords,
  choose: typeof Math.min,
): number {
  const tokenWords = token === undefined ? 0 : 1;
  if (type === 'pure-token') return 1;
  if (type === 'block') return tokenWords + count(children);
  if (type === 'oneof') return tokenWords + choose(...children.map((child) => count([child])));
  return tokenWords + 1;
}

/** The syntax as users read it. */
export const displaySyntax = (syntax: string): string => syntax.replace(/:[a-z]+|'/g, '').replaceAll('...', ' ...');
