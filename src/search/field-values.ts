// Turns what a key holds for one field into what the index keeps. A value that does not fit throws a `BadValue`.

import { ReplyError } from '../base/errors.ts';
import type { SourceValue } from './documents.ts';
import { parseNumber } from './numbers.ts';
import { isOnMap, type Point, parsePoint } from './points.ts';
import type { Field, TagField, VectorField } from './schema.ts';
import { blobSizeOf, type Vector, vectorOf, vectorOfBlob } from './structures/vectors.ts';
import { detached, foldCase } from './text/tokens.ts';

/** It keeps the whole key out of the index. FT.INFO shows the latest message. */
export class BadValue extends ReplyError {}

const MAX_QUOTED = 100;

const wrongJsonType = ({ type }: Field): BadValue => new BadValue(`Invalid JSON type for a ${type} field`);

/** A path may match several values, or one array of them. Nulls do not count. */
export function scalarsOf(matches: readonly SourceValue[]): readonly SourceValue[] {
  const values: readonly SourceValue[] = matches.length === 1 && Array.isArray(matches[0]) ? matches[0] : matches;
  return values.filter((value) => value !== null);
}

export function textsOf(field: Field, matches: readonly SourceValue[]): string[] {
  return scalarsOf(matches).map((value) => {
    if (typeof value === 'string') return value;
    if (typeof value === 'boolean' && field.type === 'TAG' && matches.length === 1 && matches[0] === value)
      return String(value);
    throw wrongJsonType(field);
  });
}

export function tagsOf(field: TagField, matches: readonly SourceValue[]): Set<string> {
  const tags = new Set<string>();
  for (const text of textsOf(field, matches)) {
    for (const part of field.separator ? text.split(field.separator) : [text]) {
      const tag = trimmed(part);
      if (tag !== '' || field.indexEmpty) tags.add(field.caseSensitive ? tag : foldCase(tag));
    }
  }
  return tags;
}

/** `trim` would also take the byte 0xA0, which ends many characters in UTF-8. */
function trimmed(text: string): string {
  const isSpace = (at: number): boolean => ' \t\n\v\f\r'.includes(text[at]);
  let [start, end] = [0, text.length];
  while (start < end && isSpace(start)) start++;
  while (start < end && isSpace(end - 1)) end--;
  return text.slice(start, end);
}

export function numbersOf(field: Field, matches: readonly SourceValue[], isJson: boolean): number[] {
  return scalarsOf(matches).map((value) => {
    if (typeof value === 'number') return value;
    if (isJson || typeof value !== 'string') throw wrongJsonType(field);
    const number = parseNumber(value);
    if (number === undefined) throw new BadValue(`Invalid numeric value: '${detached(value.slice(0, MAX_QUOTED))}'`);
    return number;
  });
}

export function pointsOf(field: Field, matches: readonly SourceValue[]): Point[] {
  return textsOf(field, matches).map((text) => {
    const point = parsePoint(text);
    if (!point) throw new BadValue('Invalid geo string');
    if (!isOnMap(point)) throw new BadValue(`Invalid geo coordinates: ${point.longitude}, ${point.latitude}`);
    return point;
  });
}

export function vectorsOf(field: VectorField, matches: readonly SourceValue[], isJson: boolean): Vector[] {
  return matches
    .filter((value) => value !== null)
    .map((value) => {
      if (typeof value === 'string' && !isJson) {
        const size = blobSizeOf(field);
        if (value.length === size) return vectorOfBlob(field, value);
        throw new BadValue(`Could not add vector with blob size ${value.length} (expected size ${size})`);
      }
      if (!Array.isArray(value) || value.some((element) => typeof element !== 'number')) throw wrongJsonType(field);
      if (value.length === field.dimensions) return vectorOf(field, (index) => value[index]);
      throw new BadValue(`Invalid vector length. Expected ${field.dimensions}, got ${value.length}`);
    });
}

/** What SORTBY compares: the field's first value. */
export function sortValueOf(field: Field, matches: readonly SourceValue[]): string | number | undefined {
  const [value] = scalarsOf(matches);
  if (typeof value === 'boolean') return String(value);
  if (typeof value !== 'string') return typeof value === 'number' ? value : undefined;
  if (field.type === 'NUMERIC') return parseNumber(value);
  const keepsCase = !field.sortable || field.unnormalized || (field.type === 'TAG' && field.caseSensitive);
  return keepsCase ? value : foldCase(value);
}
