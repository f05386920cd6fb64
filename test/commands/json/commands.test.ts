import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from 'redis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../support/program.ts';
import { startTestServer } from '../../support/test-server.ts';
import { packAll, times } from '../../types/shapes.ts';

const utf8 = (text) => Buffer.from(text);
const errorWith = (text) => ({ error: expect.stringContaining(text) });

test('ARRINDEX tells an integer from the equal float', async () => {
  const { call } = await startTestServer();
  await call('JSON.SET', 'k', '$', '[7,8.0,8]');
  expect(await call('JSON.ARRINDEX', 'k', '$', 8)).toEqual([2]);
});

test.each([2, 3])("node-redis's json calls work in RESP%i", async (RESP) => {
  const { port } = await startTestServer();
  const client = await createClient({ RESP, socket: { host: '127.0.0.1', port } }).connect();
  onTestFinished(() => client.destroy());
  await client.json.set('user', '$', { name: 'Zoë', tags: ['a'], old: true });
  expect(await client.json.arrAppend('user', '$.tags', 'b', 'c')).toEqual([3]);
  expect(await client.json.del('user', { path: '$.old' })).toBe(1);
  await client.json.merge('user', '$', { age: 30 });
  expect(await client.json.get('user')).toEqual({ name: 'Zoë', tags: ['a', 'b', 'c'], age: 30 });
  expect(await client.json.mGet(['user', 'nobody'], '$.age')).toEqual([[30], null]);
});

test('a file from Redis loads whole, and each value is written back as the same bytes', async () => {
  const file = 'compat/modules/files/json.rdb';
  const dir = temporaryFolder();
  copyFileSync(file, join(dir, 'dump.rdb'));
  const loaded = await startTestServer({ dir, rdbcompression: 'no' });
  const made = await startTestServer({ rdbcompression: 'no' });
  for (const line of readFileSync('compat/modules/files/json.txt', 'latin1').split('\n')) {
    const words = line.match(/'[^']*'|\S+/g)?.map((word) => word.replace(/^'|'$/g, ''));
    if (words?.[0] === 'JSON.SET') await made.call(...words);
  }
  const keys = await made.call('KEYS', '*');
  expect(await loaded.call('DBSIZE')).toBe(17);
  expect(await loaded.call('PEXPIRETIME', 'expiring')).toBe(4102444800000);
  for (const key of keys) {
    expect(await loaded.call('JSON.GET', key)).toBe(await made.call('JSON.GET', key));
    for (const server of [loaded, made]) {
      const value = (await server.call('DUMP', key)).slice(1, -10);
      expect(readFileSync(file, 'latin1'), key).toContain(key + value);
    }
  }
});

test('an ordinary array of floats keeps its digits and its arithmetic through a reload', async () => {
  const { call } = await startTestServer({ 'enable-debug-command': 'yes' });
  await call('JSON.SET', 'k', '$', '[[255.875,0.015625],[0.5,1.5]]');
  expect(await call('DEBUG', 'RELOAD')).toBe('OK');
  await call('JSON.NUMINCRBY', 'k', '$[1][0]', '0.1');
  expect(await call('JSON.GET', 'k')).toBe('[[255.875,0.015625],[0.6,1.5]]');
});

test('an FPHA type survives packing and COPY', async () => {
  const { call, client } = await startTestServer();
  await call('JSON.SET', 'small', '$', '{"v":[0.1]}', 'FPHA', 'FP16');
  await call('JSON.SET', 'large', '$', `[${times(5000, () => 0.1)}]`, 'FPHA', 'FP16');
  await call('COPY', 'large', 'copy');
  await packAll(client);
  expect(await call('JSON.GET', 'small')).toBe('{"v":[0.1]}');
  expect(await call('JSON.GET', 'copy')).toBe(`[${times(5000, () => 0.1)}]`);
  expect(await call('JSON.GET', 'copy', '$[0]')).toBe('[0.0999755859375]');
});

test('ACL rules cover every key of JSON.MGET, and that of JSON.DEBUG', async () => {
  const { call } = await startTestServer();
  await call('ACL', 'SETUSER', 'default', 'resetkeys', '~mine');
  expect(await call('JSON.MGET', 'mine', 'theirs', '$')).toEqual(errorWith('NOPERM'));
  expect(await call('JSON.DEBUG', 'MEMORY', 'theirs')).toEqual(errorWith('NOPERM'));
});

test.each([
  ['^\\d+$', ['42', '٤٢']],
  ['(?i)^ÉT[EÉ]$', ['été']],
  ['^\\p{Greek}{2}', ['αβ γ']],
  ['\\bγ\\b', ['αβ γ']],
  ['^[\\w&&[^\\d]]+$', ['été']],
  ['(?x) ^ . $ # one character', ['😀']],
  ['(a)\\1', []],
])('the filter %s', async (pattern, expected) => {
  const { call } = await startTestServer();
  await call('JSON.SET', 'k', '$', utf8(JSON.stringify(['42', '٤٢', 'été', 'αβ γ', '😀', 'aa!'])));
  const found = await call('JSON.GET', 'k', utf8(`$[?(@=~${JSON.stringify(pattern)})]`));
  expect(JSON.parse(Buffer.from(found, 'latin1').toString())).toEqual(expected);
});

describe('bounds', () => {
  test('a pattern that would backtrack for ever is answered', async () => {
    const { call } = await startTestServer();
    await call('JSON.SET', 'k', '$', `["${'a'.repeat(5000)}!"]`);
    expect(await call('JSON.GET', 'k', '$[?(@=~"^(a+)+$")]')).toBe('[]');
    expect(await call('JSON.GET', 'k', '$[?(@=~"(a{999}){999}")]')).toEqual(errorWith('regular expression'));
  });

  test.each([
    [`$${'..*'.repeat(12)}.none`, 'too much work'],
    [`$${'[?(@'.repeat(9)}${')]'.repeat(9)}`, 'more than 8 filters'],
    [`$[?${'('.repeat(65)}@${')'.repeat(65)}]`, 'more than 64 parentheses'],
    [`$.${'a'.repeat(70_000)}`, 'longer than 65536 bytes'],
  ])('costly path %#', async (path, error) => {
    const { call } = await startTestServer();
    await call('JSON.SET', 'k', '$', `${'['.repeat(100)}"${'x'.repeat(4000)}"${']'.repeat(100)}`);
    expect(await call('JSON.GET', 'k', path)).toEqual(errorWith(error));
  });

  test('a value times its matches is checked before anything is written', async () => {
    const { call } = await startTestServer({ maxmemory: '10mb' });
    const document = `[${times(3000, () => 0)}]`;
    await call('JSON.SET', 'k', '$', document);
    expect(await call('JSON.SET', 'k', '$[*]', `"${'x'.repeat(10_000)}"`)).toEqual(errorWith('OOM'));
    expect(await call('JSON.SET', 'k', '$[*]', `"${'x'.repeat(100_000)}"`)).toEqual(errorWith('larger than 256 MB'));
    expect(await call('JSON.GET', 'k')).toBe(document);
  });

  test('JSON.MSET writes no key if not all fit', async () => {
    const { call } = await startTestServer({ 'max-keys': 1, 'maxmemory-policy': 'noeviction' });
    expect(await call('JSON.MSET', 'a', '$', 1, 'b', '$', 2)).toEqual(errorWith('OOM'));
    expect(await call('DBSIZE')).toBe(0);
  });
});

test('JSON.SET replaces a packed document, keeps its TTL, and is seen by WATCH', async () => {
  const { call, client } = await startTestServer();
  await call('JSON.SET', 'k', '$', '[0.1]', 'FPHA', 'FP16');
  await call('EXPIRE', 'k', 100);
  await packAll(client);
  await call('WATCH', 'k');
  await call('JSON.SET', 'k', '$', `{"a":"${'x'.repeat(500)}","n":1}`);
  await call('MULTI');
  expect(await call('EXEC')).toBe(null);
  expect(await call('JSON.STRLEN', 'k', '$.a')).toEqual([500]);
  expect(await call('JSON.NUMINCRBY', 'k', '$.n', 1)).toBe('[2]');
  expect(await call('TTL', 'k')).toBe(100);
});
