import { expect, test } from 'vitest';
import { flood, HEAP_FULL, startWithSmallHeap } from '../support/small-heap.ts';

// A command's working memory must not grow on the JavaScript heap with the size of its data.

const SMALL = { megabytes: 24 };
const BATCH = 2000;

/** Adds `count` members, with the words that `wordsOf` gives for each number. */
async function fill(client, start, count, wordsOf) {
  const request = (n) => [...start, ...Array.from({ length: BATCH }, (_, i) => wordsOf(n * BATCH + i)).flat()];
  expect(await flood(client, request, { most: count / BATCH, batch: 5 })).toEqual({ sent: count / BATCH });
}

test('SORT orders a list that is larger than the heap', async () => {
  const { client, call } = await startWithSmallHeap([], SMALL);
  const element = (n) => String(n).padStart(1000, '0');
  await fill(client, ['LPUSH', 'list'], 60_000, element);
  expect(await call('SORT', 'list', 'ALPHA', 'LIMIT', 0, 2)).toEqual([element(0), element(1)]);
  expect(await call('SORT', 'list', 'DESC', 'LIMIT', 0, 1)).toEqual([element(59_999)]);
  expect(await call('SORT', 'list', 'BY', 'nosort', 'STORE', 'copy')).toBe(60_000);
});

test('SORT takes its weights from more small hashes than the heap has room for', async () => {
  const { client, call } = await startWithSmallHeap([], SMALL);
  await flood(client, (n) => ['HSET', `item:${n}`, 'rank', -n], { most: 100_000 });
  await fill(client, ['RPUSH', 'ids'], 100_000, (n) => n);
  expect(await call('SORT', 'ids', 'BY', 'item:*->rank', 'LIMIT', 0, 2)).toEqual(['99999', '99998']);
});

test('commands over all of many keys are served or refused', async () => {
  const { call, expectAlive } = await startWithSmallHeap(['--enable-debug-command', 'yes'], SMALL);
  await call('DEBUG', 'POPULATE', 1_500_000);
  expect(await call('KEYS', 'key:1499999')).toEqual(['key:1499999']);
  expect((await call('SCAN', 0, 'COUNT', 2_000_000)).error).toMatch(HEAP_FULL);
  expect(await call('CONFIG', 'SET', 'maxmemory', '1gb', 'maxmemory-policy', 'allkeys-lru')).toBe('OK');
  await expectAlive();
});

test('commands over all of a large sorted set are refused, but it can be emptied', async () => {
  const { client, call, expectAlive } = await startWithSmallHeap([], SMALL);
  await fill(client, ['GEOADD', 'places'], 200_000, (n) => [n / 1e6, 0, n]);
  const refused = [
    ['GEOSEARCH', 'places', 'FROMLONLAT', 0, 0, 'BYRADIUS', 100, 'km', 'ASC'],
    ['ZRANDMEMBER', 'places', -10_000_000],
  ];
  for (const request of refused) expect((await call(...request)).error).toMatch(HEAP_FULL);
  expect(await call('ZREMRANGEBYRANK', 'places', 0, -2)).toBe(199_999);
  await expectAlive();
});
