// RedisJSON's paths, which are older than RFC 9535 and differ from it: see docs/json.md.

import { isUtf8 } from 'node:buffer';
import { ReplyError } from '../../../base/errors.ts';
import { Slice } from '../../../bytes/slice.ts';
import { MAX_NESTED_FILTERS, MAX_NESTED_PARENTHESES, MAX_PATH_BYTES } from '../limits.ts';
import { JsonNode } from '../node.ts';
import { formatFloat } from '../numbers.ts';
import { flatText, OPEN_ARRAY, POINT } from '../text.ts';
import { quote } from '../text-buffer.ts';
import { type Comparison, type Condition, type JsonPath, LEGACY_ROOT, type Operand, ROOT, type Step } from './tree.ts';

const DOLLAR = 0x24;
const NAME = /[\w$:/+#~%^-]+/y;
const INTEGER = /-?(?:0|[1-9]\d*)/y;
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?|true|false|null/y;
const STRING = /"(?:[^"\\]|\\["'\\])*"|'(?:[^'\\]|\\["'\\])*'/y;
const COMPARISON = /==|!=|<=|>=|=~|<|>/y;
const AFTER_DOT = "<string>, '*'";
const IN_BRACKETS = "'<string>[,<string>,...]', '<number>', ['start:end:steps'], '*'";

export class PathSyntaxError extends ReplyError {}

export const isLegacyPath = (path: Slice): boolean =>
  path.length === 0 || path.at(0) !== DOLLAR || (path.length > 1 && path.at(1) !== POINT && path.at(1) !== OPEN_ARRAY);

export const isRootPath = (path: Slice): boolean =>
  path.length === 1 && (path.at(0) === DOLLAR || path.at(0) === POINT);

/** Throws a PathSyntaxError for a malformed path, and another ReplyError for one beyond the limits. */
export function parsePath(path: Slice): JsonPath {
  const isLegacy = isLegacyPath(path);
  if (isRootPath(path)) return isLegacy ? LEGACY_ROOT : ROOT;
  if (path.length > MAX_PATH_BYTES) throw new ReplyError(`ERR the path is longer than ${MAX_PATH_BYTES} bytes`);
  if (!isUtf8(path.toBuffer())) throw new PathSyntaxError("Couldn't parse as UTF-8 string");
  const text = path.toString();
  const prefix = !isLegacy ? '' : text.startsWith('.') ? '$' : '$.';
  return { isLegacy, steps: new PathParser(prefix + text).parse() };
}

/** Spaces may stand between any two tokens. */
class PathParser {
  private at = 1;
  private filters = 0;
  private parentheses = 0;

  constructor(private readonly text: string) {}

  parse(): Step[] {
    const steps = this.steps();
    return this.at === this.text.length ? steps : this.fail("'.', '..', '['");
  }

  private steps(): Step[] {
    const steps: Step[] = [];
    for (;;) {
      if (this.accept('..')) steps.push({ kind: 'descend' }, this.afterDot());
      else if (this.accept('.')) steps.push(this.afterDot());
      else if (this.accept('[')) steps.push(this.brackets());
      else return steps;
    }
  }

  private afterDot(): Step {
    if (this.accept('[')) return this.brackets();
    return this.accept('*') ? { kind: 'all' } : (this.bareName() ?? this.fail(AFTER_DOT));
  }

  private bareName(): Step | undefined {
    const name = this.take(NAME);
    return name === undefined ? undefined : { kind: 'names', quotedNames: [quote(Slice.from(name))] };
  }

  private brackets(): Step {
    const step = this.selector();
    return this.accept(']') ? step : this.fail("']'");
  }

  private selector(): Step {
    if (this.accept('*')) return { kind: 'all' };
    if (this.accept('?')) return this.filter();
    const name = this.string();
    if (name) return { kind: 'names', quotedNames: this.listFrom(name, () => this.string() ?? this.fail('<string>')) };
    const index = this.integer();
    if (this.accept(':')) return this.slice(index ?? 0);
    const first = index ?? this.fail(IN_BRACKETS);
    return { kind: 'indexes', indexes: this.listFrom(first, () => this.integer() ?? this.fail('<number>')) };
  }

  private listFrom<Item>(first: Item, next: () => Item, separator = ','): Item[] {
    const items = [first];
    while (this.accept(separator)) items.push(next());
    return items;
  }

  private slice(start: number): Step {
    const end = this.integer() ?? Infinity;
    const stride = (this.accept(':') ? this.integer() : undefined) ?? 1;
    return stride > 0 ? { kind: 'slice', start, end, stride } : this.fail('<positive number>');
  }

  private filter(): Step {
    if (++this.filters > MAX_NESTED_FILTERS) throw tooNested(MAX_NESTED_FILTERS, 'filters');
    const condition = this.condition();
    this.filters--;
    return { kind: 'filter', condition };
  }

  private condition(): Condition {
    return this.joined('some', '||', () => this.joined('every', '&&', () => this.test()));
  }

  private joined(kind: 'some' | 'every', operator: string, part: () => Condition): Condition {
    const parts = this.listFrom(part(), part, operator);
    return parts.length === 1 ? parts[0] : { kind, parts };
  }

  private test(): Condition {
    if (this.accept('(')) return this.parenthesised();
    const left = this.operand();
    const comparison = this.take(COMPARISON) as Comparison | '!=' | undefined;
    if (!comparison) return { kind: 'exists', operand: left };
    const right = this.operand();
    if (comparison === '!=') return { kind: 'not', part: { kind: 'compare', comparison: '==', left, right } };
    return { kind: 'compare', comparison, left, right };
  }

  private parenthesised(): Condition {
    if (++this.parentheses > MAX_NESTED_PARENTHESES) throw tooNested(MAX_NESTED_PARENTHESES, 'parentheses');
    const condition = this.condition();
    this.parentheses--;
    return this.accept(')') ? condition : this.fail("')'");
  }

  private operand(): Operand {
    const kind = this.accept('@') ? 'current' : this.accept('$') ? 'root' : undefined;
    if (!kind) return { kind: 'literal', value: JsonNode.of(flatText(this.string() ?? this.scalar())) };
    const first = this.text[this.at] === ' ' ? undefined : this.bareName();
    return { kind, steps: first ? [first, ...this.steps()] : this.steps() };
  }

  private scalar(): Slice {
    const text = this.take(SCALAR) ?? this.fail("<string>, <number>, true, false, null, '@', '$'");
    // An integer of more than 20 digits is beyond 64 bits, and so it is a float.
    const isFloat = text.includes('.') || text.length > 20;
    if (isFloat && !Number.isFinite(Number(text))) this.fail('<number>');
    return Slice.from(isFloat ? formatFloat(Number(text)) : text);
  }

  /** As canonical text. */
  private string(): Slice | undefined {
    const text = this.take(STRING);
    return text === undefined ? undefined : quote(Slice.from(text.slice(1, -1).replace(/\\(.)/g, '$1')));
  }

  private integer(): number | undefined {
    const digits = this.take(INTEGER);
    return digits === undefined ? undefined : Math.min(Number(digits), Number.MAX_SAFE_INTEGER) + 0;
  }

  private accept(token: string): boolean {
    this.skipSpaces();
    if (!this.text.startsWith(token, this.at)) return false;
    this.at += token.length;
    return true;
  }

  private take(token: RegExp): string | undefined {
    this.skipSpaces();
    token.lastIndex = this.at;
    const text = token.exec(this.text)?.[0];
    this.at += text?.length ?? 0;
    return text;
  }

  private skipSpaces(): void {
    while (this.text[this.at] === ' ') this.at++;
  }

  private fail(expected: string): never {
    const place = `at position ${this.at}`;
    throw new PathSyntaxError(`Error occurred ${place}, Error ${place}: expected one of the following: ${expected}`);
  }
}

const tooNested = (limit: number, what: string): ReplyError =>
  new ReplyError(`ERR the path has more than ${limit} ${what} inside each other`);
