import { expect, test } from 'vitest';
import { flood, HEAP_FULL, startWithSmallHeap } from '../support/small-heap.ts';

test('FT.AGGREGATE is refused when its rows or groups would fill the heap, and a cursor or a limit still serves', async () => {
  const { client, call, expectAlive } = await startWithSmallHeap([], { megabytes: 40 });
  await call('FT.CREATE', 'i', 'SCHEMA', 'n', 'NUMERIC');
  await flood(client, (n) => ['HSET', n, 'n', n, 'body', String(n).padEnd(30_000)], { most: 2000 });
  const aggregate = (words) => call('FT.AGGREGATE', 'i', '*', 'TIMEOUT', 0, 'LOAD', 1, '@body', ...words.split(' '));
  for (const words of ['LIMIT 0 2000', 'GROUPBY 1 @body', 'GROUPBY 0 REDUCE TOLIST 1 @body', 'SORTBY 1 @n MAX 2000']) {
    expect((await aggregate(words)).error, words).toMatch(HEAP_FULL);
  }
  expect(await aggregate('SORTBY 1 @n MAX 2')).toHaveLength(3);
  expect((await aggregate('WITHCURSOR COUNT 2'))[0]).toHaveLength(3);
  await expectAlive();
});
