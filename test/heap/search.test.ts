import { expect, test } from 'vitest';
import { flood, HEAP_FULL, startWithSmallHeap } from '../support/small-heap.ts';

const wordsOf = (number) => Array.from({ length: 50 }, (_, at) => `w${number}x${at}`).join(' ');

test('an index that fills the heap stops writes, and a flush makes room again', async () => {
  const { call, client, expectAlive } = await startWithSmallHeap();
  await call('FT.CREATE', 'i', 'SCHEMA', 't', 'TEXT', 'NOSTEM', 'g', 'TAG', 'SEPARATOR', ' ');
  expect(await call('HSET', 'huge', 't', 'a1 '.repeat(1_000_000))).toBe(1);
  expect(await call('FT.SEARCH', 'i', '*')).toEqual([0]);
  const write = (number) => ['HSET', `k${number}`, 't', wordsOf(number), 'g', wordsOf(number)];
  expect((await flood(client, write, { most: 20_000, batch: 100 })).error).toMatch(HEAP_FULL);
  await expectAlive();
  expect(await call('FT.SEARCH', 'i', 'w3x7', 'NOCONTENT')).toEqual([1, 'k3']);
  await call('FLUSHALL');
  await expect.poll(() => call('HSET', 'k', 't', 'x'), { timeout: 20_000 }).toBe(1);
}, 60_000);
