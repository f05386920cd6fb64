import { expect, test, vi } from 'vitest';
import { flood, HEAP_FULL, startWithSmallHeap } from '../support/small-heap.ts';

vi.setConfig({ testTimeout: 60_000 });

// V8's pages have 256 KB, so these sizes leave a quarter and a third of each page empty.
test.each([66_000, 88_000])('names of %i bytes are refused before the pages run out', async (bytes) => {
  const { client, call, expectAlive } = await startWithSmallHeap([], { megabytes: 256 });
  const watch = (n) => ['WATCH', String(n).padEnd(bytes, 'x')];
  const { error } = await flood(client, watch, { most: 10_000, batch: 20 });
  await expectAlive();
  expect(error).toMatch(HEAP_FULL);
  expect(await call('UNWATCH')).toBe('OK');
  await expect.poll(() => call('SET', 'a', 'b'), { timeout: 10_000 }).toBe('OK');
});
