import { parseDouble, untilZeroByte } from '../../../base/doubles.ts';
import { ReplyError } from '../../../base/errors.ts';
import { Cursor } from './cursor.ts';
import { OPERATORS, type Operator, type Value } from './values.ts';

export type Operand = { readonly constant: Value } | { readonly field: string };
export type Token = Operand | Operator | '(' | ')';

const WORD_CHARACTER = /[a-zA-Z+\-*%/!()<>=|&]/;
const MAX_NUMBER_LENGTH = 255;

/** It quotes the expression from where reading stopped, or all of it if that was the end. */
export const filterError = (expression: string, at = 0): ReplyError =>
  new ReplyError(`ERR syntax error in FILTER expression near: ${expression.slice(at < expression.length ? at : 0)}`);

const errorAt = ({ text, at }: Cursor): ReplyError => filterError(text, at);

/** As in Redis, an exponent can have no sign. */
function readNumber(cursor: Cursor): number {
  const digits = (cursor.accept('-') ? '-' : '') + cursor.takeWhile(/[\d.eE]/);
  const number = digits.length <= MAX_NUMBER_LENGTH ? parseDouble(digits) : undefined;
  if (number === undefined) throw errorAt(cursor);
  return number;
}

function readScalar(cursor: Cursor): Value {
  const first = cursor.peek();
  if (/[\d-]/.test(first)) return readNumber(cursor);
  const text = /["']/.test(first) ? cursor.takeQuoted() : undefined;
  if (text === undefined) throw errorAt(cursor);
  return text;
}

function readList(cursor: Cursor): Value {
  const items: Value[] = [];
  while (!cursor.accept(']')) {
    items.push(readScalar(cursor));
    if (!cursor.accept(',') && cursor.peek() !== ']') throw errorAt(cursor);
  }
  return items;
}

/** An operator needs no space after it, but `null` must not touch a letter or an operator. */
function readWord(cursor: Cursor): Token {
  const found = OPERATORS.find(([spelling]) => cursor.text.startsWith(spelling, cursor.at));
  if (found) {
    cursor.at += found[0].length;
    return found[1];
  }
  if (cursor.takeWhile(WORD_CHARACTER) === 'null') return { constant: null };
  throw errorAt(cursor);
}

export const isOperator = (token: Token): token is Operator => typeof token === 'object' && 'precedence' in token;

function readToken(cursor: Cursor, previous: Token | undefined): Token {
  if (cursor.accept('(')) return '(';
  if (cursor.accept(')')) return ')';
  if (cursor.accept('.')) return { field: cursor.takeWhile(/[\w-]/) };
  if (cursor.accept('[')) return { constant: readList(cursor) };
  // There is no unary minus. Where an operand is due, a minus belongs to the number that it touches.
  const isOperandDue = previous === undefined || previous === '(' || isOperator(previous);
  const start = cursor.text.slice(cursor.at, cursor.at + 2);
  return /^["'\d]/.test(start) || (isOperandDue && /^-\d/.test(start))
    ? { constant: readScalar(cursor) }
    : readWord(cursor);
}

export function tokensOf(expression: string): Token[] {
  const cursor = new Cursor(untilZeroByte(expression));
  const tokens: Token[] = [];
  while (cursor.peek() !== '') tokens.push(readToken(cursor, tokens.at(-1)));
  return tokens;
}
