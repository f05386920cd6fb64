import { parseDouble } from '../../../base/doubles.ts';

/** What a filter computes with. JSON's true and false are 1 and 0. Strings are bytes, one to a character. */
export type Value = number | string | null | readonly Value[];

const isList = (value: Value): value is readonly Value[] => typeof value === 'object' && value !== null;

/** Whatever does not spell a number counts as 0. */
function numberOf(value: Value): number {
  if (typeof value === 'number') return value;
  return typeof value === 'string' ? (parseDouble(value.trimStart()) ?? 0) : 0;
}

export const isTrue = (value: Value): boolean => value !== 0 && value !== '' && value !== null;

function areEqual(a: Value, b: Value): boolean {
  const isDirect = a === null || b === null || (typeof a === 'string' && typeof b === 'string');
  return isDirect ? a === b : numberOf(a) === numberOf(b);
}

function isIn(item: Value, container: Value): boolean {
  if (isList(container)) return container.some((each) => areEqual(item, each));
  return typeof item === 'string' && typeof container === 'string' && container.includes(item);
}

export interface Operator {
  /** A higher one binds more tightly. */
  readonly precedence: number;
  readonly operands: 1 | 2;
  readonly groupsFromRight?: boolean;
  apply(a: Value, b: Value): number | boolean;
}

const binary = (precedence: number, apply: Operator['apply']): Operator => ({ precedence, operands: 2, apply });

const numeric = (precedence: number, apply: (a: number, b: number) => number | boolean): Operator =>
  binary(precedence, (a, b) => apply(numberOf(a), numberOf(b)));

/** In C, unlike JavaScript, 1 to any power is 1, and so is -1 to an infinite one. */
const power = (a: number, b: number): number => (a === 1 || (a === -1 && Math.abs(b) === Infinity) ? 1 : a ** b);

const or = binary(0, (a, b) => isTrue(a) || isTrue(b));
const and = binary(1, (a, b) => isTrue(a) && isTrue(b));
const not: Operator = { precedence: 6, operands: 1, apply: (a) => !isTrue(a) };

/** A spelling stands before any that it starts with. */
export const OPERATORS: readonly (readonly [spelling: string, Operator])[] = [
  ['or', or],
  ['||', or],
  ['and', and],
  ['&&', and],
  ['==', binary(2, areEqual)],
  ['!=', binary(2, (a, b) => !areEqual(a, b))],
  ['<=', numeric(2, (a, b) => a <= b)],
  ['>=', numeric(2, (a, b) => a >= b)],
  ['<', numeric(2, (a, b) => a < b)],
  ['>', numeric(2, (a, b) => a > b)],
  ['in', binary(2, isIn)],
  ['+', numeric(3, (a, b) => a + b)],
  ['-', numeric(3, (a, b) => a - b)],
  ['**', { ...numeric(5, power), groupsFromRight: true }],
  ['*', numeric(4, (a, b) => a * b)],
  ['/', numeric(4, (a, b) => a / b)],
  ['%', numeric(4, (a, b) => a % b)],
  ['not', not],
  ['!', not],
];
