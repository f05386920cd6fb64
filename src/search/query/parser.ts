import { ReplyError } from '../../base/errors.ts';
import { MAX_QUERY_BYTES, MAX_QUERY_DEPTH } from '../limits.ts';
import { parseNumber } from '../numbers.ts';
import type { Field } from '../schema.ts';
import { forEachWord } from '../text/tokens.ts';
import { readBrackets, readComparison, readMissing, readNearest, readPattern, readTags } from './conditions.ts';
import { type Comparison, errorAt, type Token, type TokenKind } from './lexer.ts';
import { type ParseOptions, Reading } from './reading.ts';
import type { Attributes, Query, QueryNode, VectorClause } from './tree.ts';

/** A clause of nothing but stop words is undefined, and the query goes on as if it were not there. */
type Clause = QueryNode | undefined;

const WORD_STARTS: TokenKind[] = ['word', 'number', 'prefix', 'suffix', 'infix', '%', '"'];
const CLAUSE_STARTS: TokenKind[] = [...WORD_STARTS, 'parameter', 'quoted', 'wildcard', 'field', '(', '-', '~'];
const MAX_EDITS = 3;

/** Throws a ReplyError. A syntax error names its offset. */
export function parseQuery(text: string, options: ParseOptions): Query {
  if (text.length > MAX_QUERY_BYTES) throw new ReplyError(`The query is longer than ${MAX_QUERY_BYTES} bytes`);
  return new Parser(new Reading(text, options)).query();
}

function combine(kind: 'and' | 'or', clauses: readonly Clause[]): Clause {
  const children = clauses.filter((clause) => clause !== undefined);
  return children.length > 1 ? { kind, children } : children[0];
}

const verbatimWord = (text: string): QueryNode => ({ kind: 'word', text, verbatim: true });

/** From the loosest binding to the tightest: `|`, words side by side, `-` and `~`, `@field:`. */
class Parser {
  private depth = 0;
  /** Within `@field:(…)`, where dialect 2 allows no other field. */
  private isInField = false;
  /** Whether the last clause read was a condition beside another. KNN after that needs parentheses. */
  private endsInBareCondition = false;

  constructor(private readonly reading: Reading) {}

  query(): Query {
    const { reading } = this;
    if (reading.is('end')) return { root: { kind: 'nothing' } };
    const root: QueryNode = reading.accept('*') ? { kind: 'all' } : (this.union() ?? { kind: 'nothing' });
    const nearest = !reading.isDialect1 && reading.accept('=>') ? this.nearest() : undefined;
    reading.expect('end');
    return { root, nearest };
  }

  private nearest(): Query['nearest'] {
    const { reading } = this;
    if (this.endsInBareCondition) throw reading.syntaxError();
    reading.expect('[');
    const nearest = readNearest(reading);
    this.attributes({}, nearest.vector);
    nearest.vector.distanceName ??= `__${nearest.vector.field.name}_score`;
    return nearest;
  }

  private union(): Clause {
    const clauses = [this.intersection()];
    while (this.reading.accept('|')) clauses.push(this.intersection());
    return combine('or', clauses);
  }

  private intersection(starts = CLAUSE_STARTS): Clause {
    const clauses = [this.unary()];
    let last: Token | undefined;
    while (this.reading.is(...starts)) {
      last = this.reading.peek();
      clauses.push(this.unary());
    }
    this.endsInBareCondition = this.depth === 0 && last?.kind === 'field';
    return combine('and', clauses);
  }

  /** What `-`, `~` and `@field:` apply to. In dialect 1 they reach over the words and bars that follow. */
  private operand(): Clause {
    const { reading } = this;
    if (!reading.isDialect1) return this.unary();
    const clauses = [this.intersection(WORD_STARTS)];
    while (WORD_STARTS.includes(reading.peek(1).kind) && reading.accept('|'))
      clauses.push(this.intersection(WORD_STARTS));
    return combine('or', clauses);
  }

  private unary(): Clause {
    const { reading } = this;
    if (++this.depth > MAX_QUERY_DEPTH)
      throw errorAt(`The query is nested more than ${MAX_QUERY_DEPTH} deep`, reading.peek());
    let clause: Clause;
    if (reading.is('-', '~')) {
      const kind = reading.next().kind === '-' ? 'not' : 'optional';
      const child = this.operand();
      clause = child && { kind, child };
    } else {
      clause = this.primary();
      this.attributes(clause ?? {}, clause?.kind === 'vectorRange' ? clause.vector : undefined);
    }
    this.depth--;
    return clause;
  }

  private primary(): Clause {
    const { reading } = this;
    if (reading.accept('(')) {
      const clause: Clause = !reading.isDialect1 && reading.accept('*') ? { kind: 'all' } : this.union();
      reading.expect(')');
      return clause;
    }
    if (reading.is('field')) return this.fieldClause();
    if (reading.is('%')) return this.fuzzy();
    if (reading.is('"', 'quoted')) return this.phrase();
    if (!reading.isDialect1 && reading.peek(1).kind === '(' && reading.acceptKeyword('ISMISSING')) {
      reading.next();
      return readMissing(reading);
    }
    return readPattern(reading) ?? this.word();
  }

  private word(): Clause {
    const token = this.reading.expectValue('word', 'number');
    return this.reading.isStopWord(token)
      ? undefined
      : { kind: 'word', text: this.reading.resolve(token), verbatim: false };
  }

  private fuzzy(): QueryNode {
    const { reading } = this;
    let edits = 0;
    while (edits < MAX_EDITS && reading.accept('%')) edits++;
    const text = reading.resolve(reading.expectValue('word', 'number'));
    for (let left = edits; left > 0; left--) reading.expect('%');
    return { kind: 'fuzzy', text, edits };
  }

  private phrase(): QueryNode {
    const { reading } = this;
    const { kind, text } = reading.next();
    const words: string[] = [];
    if (kind === '"') {
      do {
        if (reading.isStopWord(reading.peek())) throw reading.syntaxError();
        words.push(reading.resolve(reading.expect('word', 'number')));
      } while (!reading.accept('"'));
    } else if (text === '') return verbatimWord('');
    else forEachWord(text, (word) => words.push(word));
    return words.length > 0 ? { kind: 'phrase', children: words.map(verbatimWord) } : { kind: 'nothing' };
  }

  private fieldClause(): Clause {
    const { reading } = this;
    if (this.isInField && !reading.isDialect1) throw reading.syntaxError();
    const name = reading.next();
    reading.fieldOf(name);
    if (reading.is('==', '!=', '<', '<=', '>', '>='))
      return readComparison(reading, name, reading.next().kind as Comparison);
    const names = [name];
    while (reading.accept('|')) names.push(reading.expect('word', 'field'));
    reading.expect(':');
    if (names.length === 1 && reading.accept('{')) return readTags(reading, name);
    if (names.length === 1 && reading.accept('[')) return readBrackets(reading, name);
    // As in Redis, a list of fields is checked before its clause is read, and a single field after it.
    const textFields = (): Field[] => names.flatMap((each) => reading.typedFieldOf(each, 'TEXT') ?? []);
    const listed = names.length > 1 ? textFields() : undefined;
    const wasInField = this.isInField;
    this.isInField = true;
    const child = this.operand();
    this.isInField = wasInField;
    const fields = listed ?? textFields();
    return child && { kind: 'fields', fields, child };
  }

  /** Reads `=>{$name: value; …}`, if it comes next. */
  private attributes(target: Attributes, vector: VectorClause | undefined): void {
    const { reading } = this;
    while (reading.peek(1).kind === '{' && reading.accept('=>')) {
      reading.next();
      while (reading.is('parameter')) {
        const { text: name } = reading.next();
        reading.expect(':');
        setAttribute(target, vector, name, reading.resolve(reading.expectValue('word', 'number')));
        if (!reading.accept(';')) break;
      }
      reading.expect('}');
    }
  }
}

function setAttribute(target: Attributes, vector: VectorClause | undefined, name: string, value: string): void {
  const key = name.toLowerCase();
  const invalid = (): never => {
    throw new ReplyError(`Invalid value (${value}) for \`${key}\``);
  };
  const number = parseNumber(value) ?? Number.NaN;
  const flag = (): boolean => (/^(true|1)$/i.test(value) ? true : /^(false|0)$/i.test(value) ? false : invalid());
  if (key === 'weight') target.weight = number >= 0 ? number : invalid();
  else if (key === 'slop') target.slop = Number.isInteger(number) && number >= -1 ? number : invalid();
  else if (key === 'inorder') target.inOrder = flag();
  else if (key === 'phonetic') target.phonetic = flag();
  else if (!vector) throw new ReplyError(`Invalid attribute ${name}`);
  else if (key === 'yield_distance_as') vector.distanceName = value;
  else vector.settings.set(name.toUpperCase(), value);
}
