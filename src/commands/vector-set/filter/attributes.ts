import { parseDouble } from '../../../base/doubles.ts';
import { Cursor } from './cursor.ts';
import type { Value } from './values.ts';

// Attributes are any bytes: nothing checks them when they are set. A filter reads them as a JSON object only as far as
// the field that it wants, as Redis does, so a fault after that field goes unnoticed.

const MAX_DEPTH = 100;
const NUMBER_CHARACTER = /[\d+\-.eE]/;
const LITERALS = new Map<string, Value>([
  ['true', 1],
  ['false', 0],
  ['null', null],
]);
/** Any other escaped character stands for itself, the `u` of `\u0041` included. */
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

function readList(cursor: Cursor, depth: number): Value | undefined {
  const items: Value[] = [];
  if (cursor.accept(']')) return items;
  do {
    const item = readValue(cursor, depth + 1);
    if (item === undefined) return undefined;
    items.push(item);
  } while (cursor.accept(','));
  return cursor.accept(']') ? items : undefined;
}

/** Undefined for what is malformed, and for an object, which a filter cannot use. */
function readValue(cursor: Cursor, depth: number): Value | undefined {
  const first = cursor.peek();
  if (first === '"') return cursor.takeQuoted()?.replace(/\\(.)/gs, (_, escaped) => ESCAPES[escaped] ?? escaped);
  if (cursor.accept('[')) return depth < MAX_DEPTH ? readList(cursor, depth) : undefined;
  if (/[\d+-]/.test(first)) return parseDouble(cursor.takeWhile(NUMBER_CHARACTER));
  return LITERALS.get(cursor.takeWhile(/[^\s,\]}]/));
}

function skipBrackets(cursor: Cursor, open: string, close: string): void {
  let depth = 0;
  do {
    const next = cursor.peek();
    if (next === '') return;
    if (next === '"') cursor.takeQuoted();
    else cursor.at++;
    depth += Number(next === open) - Number(next === close);
  } while (depth > 0);
}

/** Returns whether there was a value. */
function skipValue(cursor: Cursor): boolean {
  const first = cursor.peek();
  if (first === '"') return cursor.takeQuoted() !== undefined;
  if (first !== '[' && first !== '{')
    return cursor.takeWhile(NUMBER_CHARACTER) !== '' || readValue(cursor, 0) !== undefined;
  skipBrackets(cursor, first, first === '[' ? ']' : '}');
  return true;
}

/** The values of the wanted top-level fields, in one pass. Undefined if any of them is missing or of no use. */
export function readFields(json: string, wanted: ReadonlySet<string>): Map<string, Value> | undefined {
  const cursor = new Cursor(json);
  const fields = new Map<string, Value>();
  for (let separator = '{'; fields.size < wanted.size; separator = ',') {
    const name = cursor.accept(separator) && cursor.peek() === '"' ? cursor.takeQuoted() : undefined;
    if (name === undefined || !cursor.accept(':')) return undefined;
    if (wanted.has(name) && !fields.has(name)) {
      const value = readValue(cursor, 0);
      if (value === undefined) return undefined;
      fields.set(name, value);
    } else if (!skipValue(cursor)) return undefined;
  }
  return fields;
}
