import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { takeSnapshot } from '../../src/persistence/snapshot.ts';
import { openRaw, startReplicaOf, until } from '../replication/support.ts';
import { sample, startWithFolder } from './support.ts';

const DEADLINE = 4102444800000;
/** What Valkey 9.1 answers to DUMP after `addExpiringHash`. */
const VALKEY_PAYLOAD =
  '\x16\x02\x01a\xc0\x01\x00\xd8\xc3,\xbb\x03\x00\x00\x02bb\x03xyz\xff\xff\xff\xff\xff\xff\xff\xffP\x00\x131\x98j\xdbH\xfc\\';

async function addExpiringHash({ call }, key = 'h') {
  await call('HSET', key, 'a', 1, 'bb', 'xyz');
  await call('HPEXPIREAT', key, DEADLINE, 'FIELDS', 1, 'a');
}

async function savedHeader({ call, file }) {
  expect(await call('SAVE')).toBe('OK');
  return readFileSync(file, 'latin1').slice(0, 9);
}

const footerOf = (payload) => payload.charCodeAt(payload.length - 10);

test.each([
  [['HPERSIST', 'h', 'FIELDS', 1, 'a']],
  [['HDEL', 'h', 'a']],
  [['DEL', 'h']],
  [['SET', 'h', 'text']],
  [['RENAME', 'other', 'h']],
  [['FLUSHDB']],
  [['FLUSHALL']],
])('a file is RDB 12 while a field has a TTL, and RDB 11 after %j', async (command) => {
  const server = await startWithFolder();
  await server.call('SET', 'other', 1);
  await server.call('COPY', 'other', 'other', 'DB', 1);
  expect(await savedHeader(server)).toBe('REDIS0011');
  await addExpiringHash(server);
  expect(await savedHeader(server)).toBe('REDIS0012');
  await server.call(...command);
  expect(await savedHeader(server)).toBe('REDIS0011');
  const digest = await server.digest();
  await server.call('DEBUG', 'RELOAD');
  expect(await server.digest()).toBe(digest);
});

test('a file has the version of the value that needs most', async () => {
  const server = await startWithFolder();
  await addExpiringHash(server);
  await server.call('XADD', 'stream', '1-1', 'a', 1);
  expect(await savedHeader(server)).toBe('REDIS0012');
  await server.call('XADD', 'stream', 'IDMP', 'producer', 'first', '*', 'a', 2);
  await server.call('ARSET', 'array', 0, 'a');
  for (const [header, key] of [
    ['REDIS0014', 'array'],
    ['REDIS0013', 'stream'],
    ['REDIS0012', 'h'],
  ]) {
    expect(await savedHeader(server)).toBe(header);
    await server.call('DEL', key);
  }
});

test('the version follows a value that is packed, renamed, copied, moved and reloaded', async () => {
  const server = await startWithFolder();
  const { call } = server;
  await addExpiringHash(server);
  await Promise.all(Array.from({ length: 600 }, (_, n) => call('SADD', `filler${n}`, 1)));
  for (const commands of [
    [['RENAME', 'h', 'renamed']],
    [
      ['COPY', 'renamed', 'copy'],
      ['DEL', 'renamed'],
    ],
    [['MOVE', 'copy', 1]],
    [['DEBUG', 'RELOAD']],
  ]) {
    for (const words of commands) await call(...words);
    expect(await savedHeader(server)).toBe('REDIS0012');
  }
});

test('a background snapshot has the version of its instant', async () => {
  const server = await startWithFolder();
  await server.call('HSET', 'h', 'a', 1);
  await server.call('CONFIG', 'SET', 'rdb-key-save-delay', 20_000);
  await server.call('HSET', 'later', 'a', 1);
  const digest = await server.digest();
  const chunks = [];
  const done = takeSnapshot(server.engine, { write: (chunk) => void chunks.push(chunk) });
  await addExpiringHash(server, 'later');
  await done;
  const rdb = Buffer.concat(chunks);
  expect(rdb.toString('latin1', 0, 9)).toBe('REDIS0011');
  expect(await (await startWithFolder({}, rdb)).digest()).toBe(digest);
});

test('each payload has the oldest version that holds its own value', async () => {
  const server = await startWithFolder();
  await addExpiringHash(server);
  await server.call('HSET', 'plain', 'a', 1);
  expect(footerOf(await server.call('DUMP', 'h'))).toBe(12);
  expect(footerOf(await server.call('DUMP', 'plain'))).toBe(11);
  expect(footerOf(await server.call('FUNCTION', 'DUMP'))).toBe(11);
});

test.each([
  ['redis-7.2', 'REDIS0011', 11],
  ['redis-7.4', 'REDIS0012', 12],
  ['redis-8.0', 'REDIS0012', 12],
  ['redis-8.8', 'REDIS0014', 14],
  ['valkey-8.1', 'REDIS0011', 11],
  ['valkey-9.1', 'VALKEY080', 80],
])('as %s, files start with %s', async (emulate, header, footer) => {
  const server = await startWithFolder({ emulate });
  await server.call('SET', 'k', 'v');
  expect(await savedHeader(server)).toBe(header);
  expect(footerOf(await server.call('DUMP', 'k'))).toBe(footer);
});

test("Valkey's payload of a hash with field TTLs is read, and written as Valkey", async () => {
  const { call } = await startWithFolder();
  await call('RESTORE', 'h', 0, VALKEY_PAYLOAD);
  expect(await call('HPEXPIRETIME', 'h', 'FIELDS', 2, 'a', 'bb')).toEqual([DEADLINE, -1]);
  const valkey = await startWithFolder({ emulate: 'valkey-9.1' });
  await valkey.call('RESTORE', 'h', 0, VALKEY_PAYLOAD);
  const fieldsOf = (payload) => [...payload.slice(0, -8)].sort();
  expect(fieldsOf(await valkey.call('DUMP', 'h'))).toEqual(fieldsOf(VALKEY_PAYLOAD));
});

test('data that the emulated release has no form for is not saved, and the last file stays', async () => {
  const rdb = sample('redis-8.0');
  const { call, file, logLines } = await startWithFolder({ emulate: 'valkey-8.1' }, rdb);
  const cause = /the key "hash:\w+-expiring" in database 0 needs RDB 12, and cannot be written as RDB 11/;
  expect(await call('SAVE')).toHaveProperty('error');
  expect(logLines.join('\n')).toMatch(cause);
  expect(readFileSync(file)).toEqual(rdb);
  expect((await call('DUMP', 'hash:small-expiring')).error).toMatch(cause);
  await call('DEL', 'hash:small-expiring', 'hash:large-expiring');
  expect(await call('SAVE')).toBe('OK');
});

test.each([
  ['REPLCONF capa eof', 'REDIS0012'],
  ['REPLCONF capa eof version 9.1.0', 'VALKEY080'],
  ['REPLCONF capa eof capa redis-rdb version 9.1.0', 'REDIS0012'],
])('a replica that says %j gets field TTLs as %s', async (introduction, header) => {
  const primary = await startWithFolder();
  await addExpiringHash(primary);
  const replica = await openRaw(primary, introduction, 'PSYNC ? -1');
  await until(() => replica.received).toContain(header);
});

test('Valkey 8 gets RDB 11 even from an emulated Redis 8, and is refused while a field has a TTL', async () => {
  const primary = await startWithFolder({ emulate: 'redis-8.8' });
  const follow = () => openRaw(primary, 'REPLCONF capa eof version 8.1.1', 'PSYNC ? -1');
  const served = await follow();
  await until(() => served.received).toContain('REDIS0011');
  await addExpiringHash(primary);
  await follow();
  await until(() => primary.logLines.join('\n')).toContain('the data needs RDB 12, which Valkey 8 cannot read');
});

test("a Respite replica gets Redis's form, which keeps a hash's encoding", async () => {
  const primary = await startWithFolder();
  await addExpiringHash(primary);
  await primary.call('HPEXPIREAT', 'h', DEADLINE - 1, 'FIELDS', 1, 'bb');
  const replica = await startReplicaOf(primary);
  expect(await replica.call('DUMP', 'h')).toBe(await primary.call('DUMP', 'h'));
});
