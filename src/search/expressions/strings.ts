import { ReplyError } from '../../base/errors.ts';
import { toNumber, toText, type Value } from './values.ts';

/** `format` and `timefmt` can multiply a string's length, again and again, so what they make has a bound. */
const MAX_MADE_BYTES = 1024 * 1024;
const MAX_SPLIT_PARTS = 1024;

export function checkMadeLength(length: number, name: string): void {
  if (length > MAX_MADE_BYTES) throw new ReplyError(`The result of '${name}' is longer than ${MAX_MADE_BYTES} bytes`);
}

/** The numbers by which Redis's errors name the types. */
const typeCodeOf = (value: Value): number => (typeof value === 'number' ? 1 : value === null ? 4 : 6);

export function stringAt(values: readonly Value[], index: number, name: string): string {
  const value = values[index];
  if (typeof value === 'string') return value;
  const fault = `Invalid type (${typeCodeOf(value)}) for argument ${index} in function '${name}'.`;
  throw new ReplyError(`${fault} VALIDATE_ARG__STRING(v, 0) was false.`);
}

export const upper = ([value]: readonly Value[]): Value =>
  typeof value === 'string' ? value.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : null;

export const lower = ([value]: readonly Value[]): Value =>
  typeof value === 'string' ? value.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : null;

/** Counts the occurrences, which may overlap. */
export function contains(values: readonly Value[]): number {
  const [text, part] = [stringAt(values, 0, 'contains'), stringAt(values, 1, 'contains')];
  if (part === '') return text.length + 1;
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) count++;
  return count;
}

/** A negative offset counts from the end, and a negative count leaves out so many bytes at the end. */
export function substr(values: readonly Value[]): string {
  const text = stringAt(values, 0, 'substr');
  const [offset, count] = [toNumber(values[1]), toNumber(values[2])];
  if (offset === undefined || count === undefined) throw new ReplyError('substr: offset and count must be numbers');
  return text.slice(offset).slice(0, count);
}

export function format(values: readonly Value[]): string {
  const pattern = stringAt(values, 0, 'format');
  let next = 1;
  let length = pattern.length;
  return pattern.replace(/%(.?)/gs, (_, specifier: string) => {
    if (specifier === '%') return '%';
    if (specifier === '') throw new ReplyError('Bad format string!');
    if (next === values.length) throw new ReplyError('Not enough arguments for format');
    if (specifier !== 's') throw new ReplyError('Unknown format specifier passed');
    const value = values[next++];
    const text = value === null ? '(null)' : toText(value);
    length += text.length;
    checkMadeLength(length, 'format');
    return text;
  });
}

export function split(values: readonly Value[]): string[] {
  const text = stringAt(values, 0, 'split');
  const separators = new Set(values.length > 1 ? stringAt(values, 1, 'split') : ',');
  const padding = new Set(values.length > 2 ? stringAt(values, 2, 'split') : ' ');
  const parts: string[] = [];
  for (let start = 0, end = 0; end <= text.length && parts.length < MAX_SPLIT_PARTS; end++) {
    if (end < text.length && !separators.has(text[end])) continue;
    let last = end;
    while (start < last && padding.has(text[start])) start++;
    while (start < last && padding.has(text[last - 1])) last--;
    if (start < last) parts.push(text.slice(start, last));
    start = end + 1;
  }
  return parts;
}
