import { ReplyError } from '../../base/errors.ts';
import { FUNCTIONS } from './functions.ts';
import { type Token, tokenize } from './tokens.ts';
import { toNumber, type Value } from './values.ts';

const MAX_EXPRESSION_BYTES = 64 * 1024;
const MAX_EXPRESSION_DEPTH = 128;

/** From the loosest to the tightest. All but `^` group from the left. */
const LEVELS = [['||'], ['&&'], ['==', '!=', '<', '<=', '>', '>='], ['+', '-'], ['*', '/', '%']] as const;
export type Operator = (typeof LEVELS)[number][number] | '^';

export type Node =
  | { readonly kind: 'literal'; readonly value: Value }
  | { readonly kind: 'property'; readonly name: string }
  | { readonly kind: 'not'; readonly operand: Node }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Node[] }
  // Operators of one level are a list, so that a long row of alternatives makes no deep tree.
  | { readonly kind: 'chain'; readonly first: Node; readonly rest: readonly (readonly [Operator, Node])[] };

export interface Expression {
  readonly source: string;
  readonly root: Node;
  /** The properties that it reads, in the order of their first use. */
  readonly properties: readonly string[];
}

/** `source` is latin1. A fault in it is a ReplyError. */
export function parseExpression(source: string): Expression {
  if (source.length > MAX_EXPRESSION_BYTES) {
    throw new ReplyError(`Expression is longer than ${MAX_EXPRESSION_BYTES} bytes`);
  }
  const parser = new Parser(tokenize(source));
  return { source, root: parser.whole(), properties: [...parser.properties] };
}

function checkOperandCount(name: string, count: number): void {
  const [min, max] = FUNCTIONS[name].operands;
  if (count >= min && count <= max) return;
  const expected = min === max ? min : max === Infinity ? `at least ${min}` : `between ${min} and ${max}`;
  throw new ReplyError(`Function '${name}' expects ${expected} arguments, but got ${count}`);
}

class Parser {
  readonly properties = new Set<string>();
  private position = 0;
  private depth = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  whole(): Node {
    const root = this.chain();
    if (this.position < this.tokens.length) throw this.syntaxError();
    return root;
  }

  private chain(level = 0): Node {
    if (level === LEVELS.length) return this.power();
    const first = this.chain(level + 1);
    const rest: [Operator, Node][] = [];
    for (;;) {
      const operator = LEVELS[level].find((each) => this.accept(each));
      if (!operator) return rest.length > 0 ? { kind: 'chain', first, rest } : first;
      rest.push([operator, this.chain(level + 1)]);
    }
  }

  private power(): Node {
    const first = this.operand();
    return this.accept('^') ? { kind: 'chain', first, rest: [['^', this.nested(() => this.power())]] } : first;
  }

  private operand(): Node {
    if (this.accept('!')) return { kind: 'not', operand: this.nested(() => this.operand()) };
    if (this.accept('(')) {
      const inner = this.nested(() => this.chain());
      this.expect(')');
      return inner;
    }
    const token = this.tokens.at(this.position);
    if (!token || token.kind === 'operator' || token.kind === 'unknown') throw this.syntaxError();
    this.position++;
    if (token.kind === 'name') return this.named(token.text);
    if (token.kind === 'string') return { kind: 'literal', value: token.text };
    if (token.kind === 'number') return { kind: 'literal', value: toNumber(token.text) ?? null };
    this.properties.add(token.text);
    return { kind: 'property', name: token.text };
  }

  private named(spelling: string): Node {
    const name = spelling.toLowerCase();
    if (!this.accept('(')) {
      if (name === 'null') return { kind: 'literal', value: null };
      throw new ReplyError(`Unknown symbol '${spelling}'`);
    }
    if (!Object.hasOwn(FUNCTIONS, name)) throw new ReplyError(`Unknown function name '${spelling}'`);
    const operands: Node[] = [];
    while (!this.accept(')')) {
      if (operands.length > 0) this.expect(',');
      operands.push(this.nested(() => this.chain()));
    }
    checkOperandCount(name, operands.length);
    return { kind: 'call', name, operands };
  }

  private nested(parse: () => Node): Node {
    if (++this.depth > MAX_EXPRESSION_DEPTH) {
      const { offset } = this.tokens[this.position - 1];
      throw new ReplyError(`Expression is nested more than ${MAX_EXPRESSION_DEPTH} deep at offset ${offset}`);
    }
    const node = parse();
    this.depth--;
    return node;
  }

  private accept(operator: string): boolean {
    const token = this.tokens.at(this.position);
    if (token?.kind !== 'operator' || token.text !== operator) return false;
    this.position++;
    return true;
  }

  private expect(operator: string): void {
    if (!this.accept(operator)) throw this.syntaxError();
  }

  /** Redis gives the offset of the last token that it read, and the text of the last that was no operator. */
  private syntaxError(): ReplyError {
    const read = this.tokens.slice(0, this.position + 1);
    const near = read.filter(({ kind }) => kind !== 'operator').at(-1)?.text ?? '';
    return new ReplyError(`Syntax error at offset ${read.at(-1)?.offset ?? 0} near '${near}'`);
  }
}
