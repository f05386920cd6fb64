import { expect, test, vi } from 'vitest';
import { flood, HEAP_FULL, startWithSmallHeap } from '../support/small-heap.ts';
import { SHAPES } from './samples.ts';
import { fill } from './shapes.ts';

vi.setConfig({ testTimeout: 120_000 });

const infoField = async (call, name) => Number(new RegExp(`${name}:(\\d+)`).exec(await call('INFO'))[1]);
const SMALL = { megabytes: 32 };

test.each([
  ['tiny hashes with a field TTL', 50_000],
  ['medium hashes with one long value', 6000],
  ['tiny streams with a group', 14_000],
])('%s are evicted at maxmemory, long before the heap is full', async (name, keys) => {
  const limits = ['--maxmemory', '5mb', '--maxmemory-policy', 'allkeys-lru'];
  const { client, call, expectAlive } = await startWithSmallHeap(limits, SMALL);
  await fill(client, SHAPES[name], 'key', keys);
  await expectAlive();
  expect(await infoField(call, 'evicted_keys')).toBeGreaterThan(0);
});

test('without maxmemory, medium collections are refused once they fill the heap', async () => {
  const { client, observer } = await startWithSmallHeap([], SMALL);
  await expect(fill(client, SHAPES['medium sets of long members'], 'key', 100_000)).rejects.toThrow(HEAP_FULL);
  expect(await observer.call('SCARD', 'key:0')).toBe(40);
});

test('one script can write, and one jump of time expire, more small hashes than fit on the heap', async () => {
  const { call, expectAlive } = await startWithSmallHeap(['--busy-reply-threshold', 0], SMALL);
  const script = `for i = 1, 40000 do
    redis.call('HSET', i, 'f', 'v')
    redis.call('HPEXPIRE', i, 1, 'FIELDS', 1, 'f')
  end`;
  expect(await call('EVAL', script, 0)).toBe(null);
  await expect.poll(() => call('DBSIZE'), { timeout: 60_000 }).toBe(0);
  await expectAlive();
});

const IDS = Array.from({ length: 1000 }, (_, index) => `1-${index + 1}`);
const LONG = 'n'.repeat(2000);

test.each([
  ['XREADGROUP', 'pending entries', (n) => ['XREADGROUP', 'GROUP', n, 'c', 'STREAMS', 's', '>']],
  ['XCLAIM', 'pending entries', (n) => ['XCLAIM', 's', n, 'c', 0, ...IDS, 'FORCE', 'JUSTID']],
  ['XREADGROUP', 'consumers', (n) => ['XREADGROUP', 'GROUP', 0, LONG + n, 'STREAMS', 's', 0]],
  ['XAUTOCLAIM', 'consumers', (n) => ['XAUTOCLAIM', 's', 0, LONG + n, 0, 0]],
])('%s is refused once %s fill the heap, and what frees them still works', async (_name, _what, request) => {
  const { client, call, expectAlive } = await startWithSmallHeap([], SMALL);
  await flood(client, (n) => ['XADD', 's', IDS[n], 'f', 'v'], { most: IDS.length });
  await flood(client, (n) => ['XGROUP', 'CREATE', 's', n, 0], { most: 1000 });
  const { error } = await flood(client, request, { most: 50_000, batch: 20 });
  await expectAlive();
  expect(error).toMatch(HEAP_FULL);
  expect(await call('XGROUP', 'DESTROY', 's', 0)).toBe(1);
});

test('a command that names more small collections than fit on the heap is refused', async () => {
  const { client, call, expectAlive } = await startWithSmallHeap([], SMALL);
  const keys = Array.from({ length: 20_000 }, (_, index) => `key:${index}`);
  await fill(client, (key) => [['SADD', key, 'x'.repeat(70)]], 'key', keys.length);
  const reply = await call('SINTERCARD', keys.length, ...keys);
  await expectAlive();
  expect(reply.error).toMatch(HEAP_FULL);
  expect(await call('SINTERCARD', 2, 'key:0', 'key:1')).toBe(1);
});
