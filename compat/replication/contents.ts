import type { Connection, Words } from '../wire/connection.ts';
import { fieldsOf, pairsOf, render, type Value } from '../wire/value.ts';

const DATABASES = 16;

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
async function describeStream(server: Connection, key: string): Promise<string> {
  const [entries, summary, groups] = await server.pipeline([
    ['XRANGE', key, '-', '+'],
    ['XINFO', 'STREAM', key],
    ['XINFO', 'GROUPS', key],
  ]);
  const parts = [entries, ...pick(summary, ['last-generated-id', 'entries-added'])];
  for (const group of groups.items) {
    const [name, lastId] = pick(group, ['name', 'last-delivered-id']);
    const pending = await server.call('XPENDING', key, name.text, '-', '+', '10000');
    parts.push(name, lastId, ...pending.items.flatMap(({ items: [id, consumer] }) => [id, consumer]));
  }
  return parts.map(render).join(' ');
}

const pick = (map: Value, names: Words): Value[] => names.flatMap((name) => fieldsOf(map).get(name) ?? []);

async function describeValue(server: Connection, key: string, type: string, fieldExpiry: boolean): Promise<string> {
  if (type === 'hash') return describeHash(server, key, fieldExpiry);
  if (type === 'stream') return describeStream(server, key);
  if (type === 'set') return sorted((await server.call('SMEMBERS', key)).items);
  if (type === 'list') return render(await server.call('LRANGE', key, '0', '-1'));
  if (type === 'string') return render(await server.call('GET', key));
  // Releases print the same double in different ways.
  const members = pairsOf((await server.call('ZRANGE', key, '0', '-1', 'WITHSCORES')).items);
  return members.map(([member, { text }]) => `${render(member)}=${Number(text.replace('inf', 'Infinity'))}`).join(' ');
}

/** All that a server holds, as text by database and key. It reads with ordinary commands, so any two can be compared. */
export async function contentsOf(server: Connection, fieldExpiry: boolean): Promise<Map<string, string>> {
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
      const value = await describeValue(server, key, type.text, fieldExpiry);
      contents.set(`db${db} ${JSON.stringify(key)}`, `${type.text} until ${deadline.text}: ${value}`);
    }
  }
  contents.set('functions', sorted((await server.call('FUNCTION', 'LIST', 'WITHCODE')).items));
  return contents;
}

export function differences(primary: Map<string, string>, replica: Map<string, string>): string[] {
  return [...new Set([...primary.keys(), ...replica.keys()])]
    .filter((key) => primary.get(key) !== replica.get(key))
    .map((key) => `${key}\n  primary: ${primary.get(key)}\n  replica: ${replica.get(key)}`);
}
