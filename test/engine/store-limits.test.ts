import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

const kib = (count) => 'x'.repeat(count * 1024);
const startWithCapacity = (policy) => startTestServer({ 'capacity-mb': 1, 'maxmemory-policy': policy });
const OVER_CAPACITY = /OOM .*capacity-mb/;

test.each([
  ['RPUSH', 'list', kib(200)],
  ['RPUSHX', 'list', kib(200)],
  ['EVAL', "return redis.call('RPUSH', 'list', ARGV[1])", '0', kib(200)],
])('%s cannot grow a collection past capacity-mb for ever', async (...command) => {
  const { call } = await startWithCapacity('noeviction');
  await call('RPUSH', 'list', 'first');
  for (let i = 0; i < 7; i++) await call(...command);
  expect((await call(...command)).error).toMatch(OVER_CAPACITY);
  expect(await call('LLEN', 'list')).toBeLessThanOrEqual(7);
  await call('DEL', 'list');
  expect(await call('RPUSH', 'list', 'again')).toBe(1);
});

test('a collection that is larger than capacity-mb takes no other key with it', async () => {
  const { call } = await startWithCapacity('allkeys-lru');
  await call('SET', 'bystander', 'v');
  await call('RPUSH', 'list', kib(1100));
  expect(await call('KEYS', '*')).toEqual(['bystander']);
});

test('a key cannot count on its own eviction to make room for itself', async () => {
  const { call } = await startWithCapacity('volatile-lru');
  await call('SET', 'lasting', kib(600));
  await call('SET', 'k', kib(300), 'EX', '100');
  expect((await call('SET', 'k', kib(600))).error).toMatch(OVER_CAPACITY);
  expect(await call('STRLEN', 'k')).toBe(300 * 1024);
});

test.each([
  ['SET', 'GET'],
  ['SADD', 'SRANDMEMBER'],
])('COPY replaces a key written by %s although max-keys was lowered', async (write, read) => {
  const { call } = await startTestServer({ 'maxmemory-policy': 'noeviction' });
  await call(write, 'source', 'new');
  await call(write, 'target', 'old');
  await call('CONFIG', 'SET', 'max-keys', '1');
  expect([await call('COPY', 'source', 'target', 'REPLACE'), await call(read, 'target')]).toEqual([1, 'new']);
});

test('a fault in the work between commands is logged, and the server goes on', async () => {
  const { call, engine, clock, logLines } = await startTestServer({ hz: 500 });
  await call('SET', 'k', 'v', 'PX', '10');
  const stop = engine.keyspace.events.changed.add(() => {
    stop();
    throw new Error('a broken listener');
  });
  clock.advance(20);
  await expect.poll(() => logLines.join()).toContain('a broken listener');
  expect([engine.executor.idle, await call('EXISTS', 'k')]).toEqual([true, 0]);
});
