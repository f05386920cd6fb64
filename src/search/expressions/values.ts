import { ReplyError } from '../../base/errors.ts';
import { formatNumber } from '../numbers.ts';

/** What a property holds and an expression gives. A string is latin1. */
export type Value = number | string | null | readonly Value[];

/** A list of names, each followed by its value, that is answered as a map. */
export class NamedValues extends Array<Value> {}

const DECIMAL = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INFINITY = /^\s*[+-]?inf(inity)?$/i;

export const isList = (value: Value | undefined): value is readonly Value[] => Array.isArray(value);

/** Undefined unless it is a number, or a string that spells one. */
export function toNumber(value: Value | undefined): number | undefined {
  if (typeof value === 'number') return value;
  if (typeof value !== 'string') return undefined;
  if (DECIMAL.test(value)) return Number(value);
  if (INFINITY.test(value)) return value.includes('-') ? -Infinity : Infinity;
  return undefined;
}

/** Null and lists have no text. */
export function toText(value: Value): string {
  if (typeof value === 'number') return formatNumber(value);
  return typeof value === 'string' ? value : '';
}

export function isTrue(value: Value): boolean {
  if (typeof value === 'number') return value !== 0;
  if (typeof value === 'string' || isList(value)) return value.length > 0;
  return value !== null;
}

const order = <Item>(a: Item, b: Item): number => (a < b ? -1 : Number(a > b));

/** The order of SORTBY. Null comes first. Beside a number, a string counts as the number that it spells, if it does. */
export function compareValues(a: Value, b: Value): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  if (isList(a) && isList(b)) return compareLists(a, b);
  if (typeof a === 'number' || typeof b === 'number') {
    const [left, right] = [toNumber(a), toNumber(b)];
    if (left !== undefined && right !== undefined) return order(left, right);
  }
  return order(toText(a), toText(b));
}

function compareLists(a: readonly Value[], b: readonly Value[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const result = compareValues(a[i], b[i]);
    if (result !== 0) return result;
  }
  return a.length - b.length;
}

/** The order of `<` and `>`, which refuse to compare a number with a word. */
export function compareStrictly(a: Value, b: Value): number {
  const word = typeof a === 'number' ? b : typeof b === 'number' && a;
  if (typeof word === 'string' && toNumber(word) === undefined) {
    throw new ReplyError(`Error converting string '${word.slice(0, 100)}' to a number`);
  }
  return compareValues(a, b);
}

/** A string that is the same for equal values, and only for those. */
export function identityOf(value: Value): string {
  if (value === null) return '-';
  if (typeof value === 'number') return `#${value};`;
  if (typeof value === 'string') return `$${value.length}:${value}`;
  return `[${value.map(identityOf).join('')}]`;
}

/** An estimate of what it takes on the JavaScript heap. */
export function heapBytesOf(value: Value | undefined): number {
  if (typeof value === 'string') return 32 + value.length;
  return isList(value) ? value.reduce<number>((sum, item) => sum + heapBytesOf(item), 64) : 24;
}
