import { inspect, types } from 'node:util';
import { ConfigurationError } from '../../base/errors.ts';
import { checkOption } from '../../base/options.ts';
import type { Argument } from '../../embedded/types.ts';

type Command = Argument[];

function wordOf(value: unknown, key: string): Argument {
  if (types.isUint8Array(value)) return value;
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return String(value);
  throw new ConfigurationError(`data[${inspect(key)}] holds ${inspect(value)}, where Redis needs a string`);
}

/** ioredis-mock keeps a sorted set as a Map from each member to `{ score, value }`. */
const scoreOf = (entry: unknown): unknown => (Object(entry) === entry ? (entry as { score?: unknown }).score : entry);

const isStreamEntry = (item: unknown): item is [id: unknown, fields: unknown[]] =>
  Array.isArray(item) && Array.isArray(item[1]);

/** Each command without its key, which is its second word. An empty collection has none, as Redis has no such key. */
function writesOf(value: unknown): [name: string, ...words: unknown[]][] {
  if (value === null || value === undefined) return [];
  if (typeof value !== 'object' || types.isUint8Array(value) || types.isDate(value)) return [['SET', value]];
  if (Array.isArray(value))
    return value.map((item) => (isStreamEntry(item) ? ['XADD', item[0], ...item[1]] : ['RPUSH', item]));
  if (types.isSet(value)) return Array.from(value, (member) => ['SADD', member]);
  if (types.isMap(value)) return Array.from(value, ([member, entry]) => ['ZADD', scoreOf(entry), member]);
  return Object.entries(value).map(([field, item]) => ['HSET', field, item]);
}

/** The commands that store ioredis-mock's `data` option. Each key replaces what was there. */
export function commandsForData(data: unknown, keyPrefix = ''): Command[] {
  checkOption('data', data, {
    expected: 'an object of keys and their values',
    holds: (value) => Object.prototype.toString.call(value) === '[object Object]',
  });
  return Object.entries(data as object).flatMap(([key, value]) => [
    ['DEL', keyPrefix + key],
    ...writesOf(value).map(([name, ...words]) => [name, keyPrefix + key, ...words.map((word) => wordOf(word, key))]),
  ]);
}
