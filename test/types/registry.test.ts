import { expect, test } from 'vitest';
import { TypeRegistry } from '../../src/types/type-registry.ts';
import { bytes, withChecksum } from '../persistence/support.ts';
import { startTestServer } from '../support/test-server.ts';
import { packAll, times } from './shapes.ts';
import { tallyExtension } from './tally.ts';

const startWith = (extension, settings = {}) => startTestServer(settings, { extension });
const numbered = (count) => times(count, (n) => tallyExtension({ name: `Tally${1000 + n}`, prefix: `T${n}` }));

async function dumpOfTally(options) {
  const { call } = await startWith(tallyExtension(options));
  await call('TALLY.ADD', 'k', 7);
  return Buffer.from(await call('DUMP', 'k'), 'latin1');
}

test('a server tells 32 more types apart, packed and reloaded', async () => {
  const each = numbered(32);
  const extension = { types: each.flatMap(({ types }) => types), families: each.flatMap(({ families }) => families) };
  const { call, client } = await startWith(extension, { 'enable-debug-command': 'yes' });
  for (const n of each.keys()) await call(`T${n}.ADD`, n, n);
  await packAll(client);
  expect(await call('DEBUG', 'RELOAD')).toBe('OK');
  for (const n of each.keys()) {
    expect([await call('TYPE', n), await call(`T${n}.GET`, n)]).toEqual([`Tally${1000 + n}`, [n]]);
    expect((await call(`T${(n + 1) % 32}.GET`, n)).error).toMatch(/^WRONGTYPE/);
  }
});

test('more types than a record has tags for are refused', () => {
  expect(() => new TypeRegistry(numbered(63).flatMap(({ types }) => types))).toThrow(/no tag left for .* Tally1062/);
});

test('a value of a class that is not registered is an error', () => {
  const [[known], [unknown]] = numbered(2).map(({ types }) => types);
  const registry = new TypeRegistry([known]);
  expect(registry.of(new known.Value())).toBe(known);
  expect(() => registry.of(new unknown.Value())).toThrow(/not among this server's value types/);
  expect(() => registry.tags.tagOf(new unknown.Value())).toThrow(/not among this server's value types/);
});

test("a module's value is its id, its marked numbers and an end mark", async () => {
  // The id holds the base64url digits of the name, and ten bits of version.
  const id = Buffer.alloc(8);
  id.writeBigUInt64BE((Buffer.from('Tally-TstAAA', 'base64url').readBigUInt64BE() & ~1023n) | 3n);
  const body = Buffer.concat([bytes(7, 0x81), id, bytes(2, 1, 2, 7, 0), bytes(11, 0)]);
  expect(await dumpOfTally({ version: 3 })).toEqual(withChecksum(body));
});

test("an older version of a module's value is read, and a newer one is refused", async () => {
  const { call } = await startWith(tallyExtension({ version: 2 }));
  expect(await call('RESTORE', 'older', 0, await dumpOfTally({ version: 1 }))).toBe('OK');
  expect((await call('RESTORE', 'newer', 0, await dumpOfTally({ version: 3 }))).error).toMatch(/Bad data format/);
  expect(await call('KEYS', '*')).toEqual(['older']);
});

test.each([
  ['an unknown type byte', (body) => body.fill(99, 0, 1)],
  ['an unknown module', (body) => body.fill(0, 2, 3)],
  ['a string in place of a number', (body) => body.fill(5, 12, 13)],
  ['no end mark', (body) => body.fill(2, 14, 15)],
])('RESTORE refuses a payload with %s', async (_what, damage) => {
  const { call } = await startWith(tallyExtension());
  const payload = withChecksum(damage((await dumpOfTally()).subarray(0, -8)));
  expect((await call('RESTORE', 'k', 0, payload)).error).toMatch(/Bad data format/);
  expect(await call('DBSIZE')).toBe(0);
});

test('a server that lacks a type refuses an RDB file that holds it, and names the type', async () => {
  const { call, engine } = await startWith(tallyExtension());
  await call('TALLY.ADD', 'k', 7);
  await call('SAVE');
  await expect(startTestServer({ dir: engine.config.values.dir })).rejects.toThrow(/module type Tally-Tst/);
});
