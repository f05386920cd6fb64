// The clauses of a query that are about one field which is not text.

import { formatSixDecimals } from '../../base/doubles.ts';
import { ReplyError } from '../../base/errors.ts';
import { parseNumber } from '../numbers.ts';
import { isOnMap, METERS_IN } from '../points.ts';
import type { Field, ShapeField, VectorField } from '../schema.ts';
import { RELATIONS } from '../shapes/index.ts';
import { type Comparison, errorAt, type Token, textOf } from './lexer.ts';
import type { Reading } from './reading.ts';
import type { Circle, Query, QueryNode, Range, TagNode, VectorClause, WordNode } from './tree.ts';

interface Bound {
  readonly token: Token;
  readonly sign: number;
  readonly isExcluded: boolean;
}

/** A prefix, suffix, infix or wildcard, if one comes next. */
export function readPattern(reading: Reading): WordNode | undefined {
  const token = reading.peek();
  const { kind, text } = token;
  if (kind === 'prefix' || kind === 'suffix' || kind === 'infix')
    return { kind, text: reading.resolve(reading.next()) };
  if (!reading.accept('wildcard')) return undefined;
  return { kind: 'wildcard', text: /^\$\w+$/.test(text) ? reading.parameter(text.slice(1)) : text };
}

function readTag(reading: Reading): TagNode {
  const pattern = readPattern(reading);
  if (pattern) return pattern;
  const words = [reading.resolve(reading.expectValue('word', 'number', 'quoted'))];
  const endsEarly = reading.isDialect1 && reading.isStopWord(reading.peek());
  while (!endsEarly && (reading.is('word', 'number') || (!reading.isDialect1 && reading.is('parameter')))) {
    words.push(reading.resolve(reading.next()));
  }
  return words.length > 1 ? { kind: 'words', words } : { kind: 'word', text: words[0], verbatim: true };
}

/** After `@field:{`. In dialect 1 the closing brace is optional, and a bar after it continues the list. */
export function readTags(reading: Reading, name: Token): QueryNode {
  const tags: TagNode[] = [];
  do {
    tags.push(readTag(reading));
    if (reading.isDialect1) reading.accept('}');
  } while (reading.accept('|'));
  if (!reading.isDialect1) reading.expect('}');
  const field = reading.typedFieldOf(name, 'TAG');
  return field ? { kind: 'tags', field, tags } : { kind: 'nothing' };
}

function readBound(reading: Reading): Bound {
  const isExcluded = reading.accept('(');
  const sign = reading.accept('-') ? -1 : 1;
  return { isExcluded, sign, token: reading.expectValue('number') };
}

function numberAt(reading: Reading, { token, sign }: Bound, end: 'lower' | 'upper'): number {
  if (token.kind === 'number') return sign * reading.numberOf(token);
  const text = reading.resolve(token);
  const number = parseNumber(text.replace(/^\(/, ''));
  if (number === undefined) throw new ReplyError(`Bad ${end} range: ${text}`);
  return sign * number;
}

export function rangeNode(field: Field | undefined, range: Range): QueryNode {
  if (field?.type !== 'NUMERIC') return { kind: 'nothing' };
  if (range.min <= range.max) return { kind: 'range', field, range };
  const ends = `${formatSixDecimals(range.min)} ${formatSixDecimals(range.max)}`;
  throw new ReplyError(`Invalid numeric range (min > max): @${field.name}:[${ends}]`);
}

export function circleNode(field: Field | undefined, circle: Circle): QueryNode {
  if (!Object.hasOwn(METERS_IN, circle.unit)) throw new ReplyError('Invalid GeoFilter unit');
  if (!isOnMap(circle)) throw new ReplyError('Invalid GeoFilter lat/lon');
  if (!(circle.radius > 0)) throw new ReplyError('Invalid GeoFilter radius');
  return field?.type === 'GEO' ? { kind: 'circle', field, circle } : { kind: 'nothing' };
}

/** After `@field:[`. */
export function readBrackets(reading: Reading, name: Token): QueryNode {
  if (!reading.isDialect1 && reading.acceptKeyword('VECTOR_RANGE')) return readVectorRange(reading, name);
  if (!reading.isDialect1 && reading.is('word')) return readShape(reading, name);
  const first = readBound(reading);
  const second = reading.is(']') && !reading.isDialect1 && !first.isExcluded ? first : readBound(reading);
  if (reading.accept(']')) {
    const field = reading.typedFieldOf(name, 'NUMERIC');
    const [min, max] = [numberAt(reading, first, 'lower'), numberAt(reading, second, 'upper')];
    return rangeNode(field, { min, max, excludesMin: first.isExcluded, excludesMax: second.isExcluded });
  }
  const [longitude, latitude, radius] = [first, second, readBound(reading)].map(
    ({ token, sign }) => sign * reading.numberOf(token),
  );
  const unit = reading.resolve(reading.expectValue('word')).toLowerCase();
  reading.expect(']');
  return circleNode(reading.typedFieldOf(name, 'GEO'), { longitude, latitude, radius, unit });
}

/** After `@field` and an operator such as `>=`. */
export function readComparison(reading: Reading, name: Token, operator: Comparison): QueryNode {
  const sign = reading.accept('-') ? -1 : 1;
  const value = sign * reading.numberOf(reading.expectValue('number'));
  const node = rangeNode(reading.typedFieldOf(name, 'NUMERIC'), {
    min: operator[0] === '<' ? -Infinity : value,
    max: operator[0] === '>' ? Infinity : value,
    excludesMin: operator === '>',
    excludesMax: operator === '<',
  });
  return operator === '!=' ? { kind: 'not', child: node } : node;
}

/** After `ismissing(`. */
export function readMissing(reading: Reading): QueryNode {
  const name = reading.expect('field');
  const field = reading.fieldOf(name);
  reading.expect(')');
  if (!field?.indexMissing) throw errorAt("'ismissing' requires defining the field with 'INDEXMISSING'", name);
  return { kind: 'missing', field };
}

function readShape(reading: Reading, name: Token): QueryNode {
  const word = reading.next().text.toUpperCase();
  const parameter = reading.expect('parameter');
  reading.expect(']');
  const relation = RELATIONS.find((each) => each === word);
  if (!relation) throw new ReplyError(`Syntax error: Expecting a geoshape predicate at offset ${parameter.offset}`);
  const field = reading.typedFieldOf(name, 'GEOSHAPE') as ShapeField;
  return { kind: 'shape', field, relation, text: reading.resolve(parameter) };
}

function readVector(reading: Reading, name: Token): VectorClause {
  const field = reading.typedFieldOf(name, 'VECTOR') as VectorField;
  const token = reading.expect('parameter');
  return { field, parameter: token.text, blob: reading.resolve(token), settings: new Map(), distanceName: undefined };
}

function readVectorRange(reading: Reading, name: Token): QueryNode {
  const radius = reading.numberOf(reading.expectValue('number'));
  const vector = readVector(reading, name);
  reading.expect(']');
  if (radius >= 0) return { kind: 'vectorRange', vector, radius };
  throw new ReplyError(`Error parsing vector similarity query: negative radius (${radius}) given in a range query`);
}

/** After `=>[`. */
export function readNearest(reading: Reading): NonNullable<Query['nearest']> {
  if (!reading.acceptKeyword('KNN')) throw reading.syntaxError();
  if (reading.is('number') && !/^\d+$/.test(reading.peek().text)) throw reading.syntaxError();
  const token = reading.expectValue('number');
  const count = reading.numberOf(token);
  if (!Number.isInteger(count) || count < 0) {
    throw new ReplyError(`Invalid numeric value (${reading.resolve(token)}) for parameter \`${token.text}\``);
  }
  const vector = readVector(reading, reading.expect('field'));
  while (!reading.accept(']')) {
    const setting = textOf(reading.expect('word')).toUpperCase();
    const value = reading.resolve(reading.expectValue('word', 'number'));
    if (setting === 'AS') vector.distanceName = value;
    else vector.settings.set(setting, value);
  }
  return { vector, count };
}
