import type { Connection, Words } from '../wire/connection.ts';
import { fieldsOf, pairsOf, render, type Value } from '../wire/value.ts';

const DATABASES = 16;

const LAST_ARRAY_INDEX = '18446744073709551614';
const IDEMPOTENCE_FIELDS = ['idmp-duration', 'idmp-maxsize', 'pids-tracked', 'iids-tracked'];

/** What the older of two servers can hold, and so what they are compared in. */
export interface Abilities {
  readonly fieldExpiry: boolean;
  /** Arrays, and the streams of Redis 8.8. */
  readonly newestTypes: boolean;
}

export async function abilitiesOf(server: Connection): Promise<Abilities> {
  const { items } = await server.call('COMMAND', 'INFO', 'HEXPIRE', 'ARSET');
  const [fieldExpiry, newestTypes] = items.map(({ type }) => type === 'array');
  return { fieldExpiry, newestTypes };
}

const sorted = (values: readonly Value[]): string => values.map(render).sort().join(' ');

async function describeHash(server: Connection, key: string, withFieldExpiry: boolean): Promise<string> {
  const pairs = pairsOf((await server.call('HGETALL', key)).items);
  const names = pairs.map(([field]) => field.text);
  const request = ['HPEXPIRETIME', key, 'FIELDS', String(names.length), ...names];
  const deadlines = withFieldExpiry ? (await server.call(...request)).items : [];
  return pairs
    .map((pair, at) => `${pair.map(render).join('=')}@${deadlines[at]?.text}`)
    .sort()
    .join(' ');
}

/** Without idle times, which follow each server's clock, and `entries-read`, in which Redis's own replicas differ. */
async function describeStream(server: Connection, key: string, withIdempotence: boolean): Promise<string> {
  const [entries, summary, groups] = await server.pipeline([
    ['XRANGE', key, '-', '+'],
    ['XINFO', 'STREAM', key],
    ['XINFO', 'GROUPS', key],
  ]);
  const parts = [
    entries,
    ...pick(summary, ['last-generated-id', 'entries-added', ...(withIdempotence ? IDEMPOTENCE_FIELDS : [])]),
  ];
  for (const group of groups.items) {
    const [name, lastId] = pick(group, ['name', 'last-delivered-id']);
    const pending = await server.call('XPENDING', key, name.text, '-', '+', '10000');
    parts.push(name, lastId, ...pending.items.flatMap(({ items: [id, consumer] }) => [id, consumer]));
  }
  return parts.map(render).join(' ');
}

async function describeArray(server: Connection, key: string): Promise<string> {
  const parts = await server.pipeline([
    ['ARSCAN', key, '0', LAST_ARRAY_INDEX],
    ['ARNEXT', key],
  ]);
  return parts.map(render).join(' ');
}

const pick = (map: Value, names: Words): Value[] => names.flatMap((name) => fieldsOf(map).get(name) ?? []);

async function describeValue(server: Connection, key: string, type: string, abilities: Abilities): Promise<string> {
  if (type === 'hash') return describeHash(server, key, abilities.fieldExpiry);
  if (type === 'stream') return describeStream(server, key, abilities.newestTypes);
  if (type === 'array') return describeArray(server, key);
  if (type === 'set') return sorted((await server.call('SMEMBERS', key)).items);
  if (type === 'list') return render(await server.call('LRANGE', key, '0', '-1'));
  if (type === 'string') return render(await server.call('GET', key));
  // Releases print the same double in different ways.
  const members = pairsOf((await server.call('ZRANGE', key, '0', '-1', 'WITHSCORES')).items);
  return members.map(([member, { text }]) => `${render(member)}=${Number(text.replace('inf', 'Infinity'))}`).join(' ');
}

/** All that a server holds, as text by database and key. It reads with ordinary commands, so any two can be compared. */
export async function contentsOf(server: Connection, abilities: Abilities): Promise<Map<string, string>> {
  const contents = new Map<string, string>();
  for (let db = 0; db < DATABASES; db++) {
    const [, keys] = await server.pipeline([
      ['SELECT', String(db)],
      ['KEYS', '*'],
    ]);
    for (const { text: key } of keys.items) {
      const [type, deadline] = await server.pipeline([
        ['TYPE', key],
        ['PEXPIRETIME', key],
      ]);
      const value = await describeValue(server, key, type.text, abilities);
      // Some releases keep a hash whose fields have all expired until their next cycle of expiry.
      if (type.text === 'hash' && value === '') continue;
      contents.set(`db${db} ${JSON.stringify(key)}`, `${type.text} until ${deadline.text}: ${value}`);
    }
  }
  contents.set('functions', sorted((await server.call('FUNCTION', 'LIST', 'WITHCODE')).items));
  return contents;
}

export function differences(source: Map<string, string>, copy: Map<string, string>): string[] {
  return [...new Set([...source.keys(), ...copy.keys()])]
    .filter((key) => source.get(key) !== copy.get(key))
    .map((key) => `${key}\n  source: ${source.get(key)}\n  copy:   ${copy.get(key)}`);
}
