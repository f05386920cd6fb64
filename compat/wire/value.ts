import { escapeCharacter, quote } from '../../src/base/quoting.ts';

export type AggregateType = 'array' | 'set' | 'map' | 'push';
/** `nil` and `nil-array` are RESP2's two nulls. `closed` and `silence` stand where no reply came. */
export type ScalarType =
  | ('status' | 'error' | 'integer' | 'bulk' | 'double' | 'boolean' | 'big-number' | 'verbatim')
  | ('nil' | 'nil-array' | 'null' | 'closed' | 'silence');

/** A reply with its exact type on the wire. */
export interface Value {
  readonly type: ScalarType | AggregateType;
  /** A scalar's bytes, in latin1. */
  readonly text: string;
  /** An aggregate's items. A map's are keys and values in turn. */
  readonly items: readonly Value[];
}

const NO_ITEMS: readonly Value[] = [];

export const scalar = (type: ScalarType, text = ''): Value => ({ type, text, items: NO_ITEMS });

export const isAggregate = ({ type }: Value): boolean =>
  type === 'array' || type === 'set' || type === 'map' || type === 'push';

export function pairsOf<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / 2) }, (_, at) => items.slice(2 * at, 2 * at + 2));
}

/** The fields of a map, or of the flat list that stands for one in RESP2. */
export const fieldsOf = ({ items }: Value): Map<string, Value> =>
  new Map(pairsOf(items).map(([name, value]) => [name.text, value]));

export const sameValue = (a: Value, b: Value): boolean =>
  a.type === b.type &&
  a.text === b.text &&
  a.items.length === b.items.length &&
  a.items.every((item, at) => sameValue(item, b.items[at]));

const OPENINGS = { array: '[', set: '~[', push: '>[' } as const;
const MARKERS = { status: '+', error: '-', integer: ':', double: ',', boolean: '#', 'big-number': '(' } as const;

/** One printable line, in RESP's own markers. */
export function render({ type, text, items }: Value): string {
  switch (type) {
    case 'array':
    case 'set':
    case 'push':
      return `${OPENINGS[type]}${items.map(render).join(' ')}]`;
    case 'map':
      return `{${items.map(render).join(' ')}}`;
    case 'bulk':
      return quote(text);
    case 'verbatim':
      return `=${quote(text)}`;
    case 'status':
    case 'error':
      return MARKERS[type] + (/^[\w.-]+$/.test(text) ? text : quote(text));
    case 'integer':
    case 'double':
    case 'boolean':
    case 'big-number':
      return MARKERS[type] + text.replace(/[^!-~]/g, escapeCharacter);
    default:
      return type;
  }
}
