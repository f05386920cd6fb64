import { ReplyError } from '../../base/errors.ts';
import { parseNumber } from '../numbers.ts';
import type { Field } from '../schema.ts';
import { foldCase } from '../text/tokens.ts';
import { errorAt, type Token, type TokenKind, Tokens, textOf } from './lexer.ts';

export interface ParseOptions {
  readonly dialect: number;
  readonly params: ReadonlyMap<string, string>;
  readonly stopWords: ReadonlySet<string>;
  readonly fields: readonly Field[];
}

/** A query's tokens, with what gives them meaning: the schema and the parameters. */
export class Reading extends Tokens {
  /** Dialect 1 has no parameters, binds its operators more loosely, and lets an unknown field match nothing. */
  readonly isDialect1: boolean;

  constructor(
    query: string,
    private readonly options: ParseOptions,
  ) {
    super(query, options.dialect);
    this.isDialect1 = options.dialect < 2;
  }

  /** `expect`, where a parameter may stand in too. */
  expectValue(...kinds: TokenKind[]): Token {
    return this.isDialect1 ? this.expect(...kinds) : this.expect(...kinds, 'parameter');
  }

  /** The token's text, or the value of the parameter that it names. */
  resolve(token: Token): string {
    return token.kind === 'parameter' || token.isParameter ? this.parameter(token.text) : textOf(token);
  }

  parameter(name: string): string {
    const value = this.options.params.get(name);
    if (value === undefined) throw new ReplyError(`No such parameter \`${name}\``);
    return value;
  }

  numberOf(token: Token): number {
    const text = this.resolve(token);
    const number = token.kind === 'number' ? (parseNumber(text) ?? Number(text)) : parseNumber(text);
    if (number === undefined) throw new ReplyError(`Invalid numeric value (${text}) for parameter \`${token.text}\``);
    return number;
  }

  isStopWord(token: Token): boolean {
    return token.kind === 'word' && this.options.stopWords.has(foldCase(textOf(token)));
  }

  /** In dialect 1 an unknown field is undefined. */
  fieldOf(token: Token): Field | undefined {
    const name = textOf(token);
    const field = this.options.fields.find((each) => each.name === name);
    if (!field && !this.isDialect1) throw errorAt('Unknown field', token);
    return field;
  }

  /** In dialect 1 a field of another type is undefined too. */
  typedFieldOf<Type extends Field['type']>(token: Token, type: Type): Extract<Field, { type: Type }> | undefined {
    const field = this.fieldOf(token);
    if (field?.type === type) return field as Extract<Field, { type: Type }>;
    if (!this.isDialect1) throw errorAt(`Expected a ${type} field`, token);
    return undefined;
  }
}
