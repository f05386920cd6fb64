import { describe, expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { startTestServer } from '../support/test-server.ts';
import { SHAPES } from './samples.ts';
import { fill, packAll } from './shapes.ts';

/** A server, and a function that opens so many other collections that all small ones before them are packed. */
async function startPacking(settings = {}) {
  const server = await startTestServer(settings);
  const { client, engine } = server;
  async function pack(key) {
    await packAll(client);
    const { databases } = engine.keyspace;
    const { storage } = engine.keyspace.state;
    if (key) expect(storage.objectOf(databases[0].keys.findEvenIfExpired(Slice.from(key)))).toBeUndefined();
  }
  return { ...server, pack };
}

async function startWithPackedTtls() {
  const server = await startPacking();
  const { call, pack } = server;
  await call('MSET', 'first', 1, 'second', 2);
  await call('HSET', 'h', 'a', 1, 'b', 2, 'c', 3);
  await call('HPEXPIRE', 'h', 2000, 'FIELDS', 1, 'b');
  await call('HPEXPIRE', 'h', 1000, 'FIELDS', 1, 'c');
  await pack('h');
  return server;
}

describe('a packed hash with field TTLs', () => {
  test('keeps its order, its encoding and its TTLs', async () => {
    const { call } = await startWithPackedTtls();
    expect(await call('HKEYS', 'h')).toEqual(['c', 'b', 'a']);
    expect(await call('OBJECT', 'ENCODING', 'h')).toBe('listpackex');
    expect(await call('HPTTL', 'h', 'FIELDS', 3, 'a', 'b', 'c')).toEqual([-1, 2000, 1000]);
  });

  test('loses its fields on time when it is looked up', async () => {
    const { call, clock, pack } = await startWithPackedTtls();
    await call('DEBUG', 'SET-ACTIVE-EXPIRE', 0);
    clock.advance(1001);
    expect(await call('HKEYS', 'h')).toEqual(['b', 'a']);
    await pack('h');
    clock.advance(1000);
    expect(await call('HKEYS', 'h')).toEqual(['a']);
  });

  test.each([
    ['where it is', ['PING']],
    ['after RENAME', ['RENAME', 'h', 'renamed']],
    ['after MOVE', ['MOVE', 'h', 1]],
  ])('loses its fields to active expiry %s', async (_where, request) => {
    const { call, clock, engine } = await startWithPackedTtls();
    await call(...request);
    clock.advance(2001);
    await expect.poll(() => engine.keyspace.state.stats.expiredMembers).toBe(2);
    expect(await call('INFO', 'keyspace')).not.toMatch(/subexpiry=[^0]/);
  });

  test.each([
    ['SET', 'h', 'text'],
    ['DEL', 'h'],
    ['RENAME', 'first', 'h'],
  ])('leaves no deadline behind after %s', async (...request) => {
    const { call, engine } = await startWithPackedTtls();
    await call(...request);
    expect(engine.keyspace.state.storage.memberDeadlines.size).toBe(0);
  });
});

test('a packed stream keeps its groups, consumers and pending entries', async () => {
  const { call, clock, pack } = await startPacking();
  for (const id of ['1-1', '2-1', '18446744073709551615-7']) await call('XADD', 's', id, 'f', 'v');
  await call('XGROUP', 'CREATE', 's', 'unread', '1-5');
  await call('XGROUP', 'CREATE', 's', '\xff', 0);
  await call('XGROUP', 'CREATECONSUMER', 's', '\xff', '');
  await call('XREADGROUP', 'GROUP', '\xff', 'bob', 'STREAMS', 's', '>');
  clock.advance(5);
  await call('XCLAIM', 's', '\xff', 'ann', 0, '2-1', 'RETRYCOUNT', '9223372036854775807');
  await call('XGROUP', 'CREATE', 'empty', 'g', '$', 'MKSTREAM');
  const describeBoth = () => Promise.all(['s', 'empty'].map((key) => call('XINFO', 'STREAM', key, 'FULL')));
  const before = await describeBoth();
  await pack('s');
  expect(await describeBoth()).toEqual(before);
  expect(await call('XACK', 's', '\xff', '1-1', '2-1', '3-1')).toBe(2);
});

test.each([
  ['SSCAN', (member) => ['SADD', 'k', member]],
  ['ZSCAN', (member) => ['ZADD', 'k', 1, member]],
])('%s meets every member though the key is packed between its calls', async (scan, add) => {
  const { call, pack } = await startPacking();
  const members = Array.from({ length: 30 }, (_, index) => `${index}`.padEnd(70, '.'));
  for (const member of members) await call(...add(member));
  const seen = [];
  let cursor = '0';
  do {
    await pack('k');
    const [next, items] = await call(scan, 'k', cursor, 'COUNT', 5);
    seen.push(...items.filter((item) => item !== '1'));
    cursor = next;
  } while (cursor !== '0');
  expect(seen.sort()).toEqual(members.sort());
});

test("a collection's objects count toward used_memory, but not toward capacity-mb", async () => {
  const { client, call, engine } = await startTestServer({ 'capacity-mb': 1, 'maxmemory-policy': 'noeviction' });
  await fill(client, SHAPES['medium hashes with one long value'], 'h', 400);
  expect(await call('DBSIZE')).toBe(400);
  await fill(client, SHAPES['tiny sets'], 's', 400);
  expect(engine.keyspace.usedBytes).toBeGreaterThan(2 ** 20);
});
