import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

const TOO_LARGE = { error: "OOM command not allowed when its result would be > 'maxmemory'." };
const SIXTEEN_COUNTS = Array(16).fill('count').join();

test('a range of time series stops when it outgrows maxmemory', async () => {
  const { call } = await startTestServer({ maxmemory: '4mb' });
  await call('TS.CREATE', 't', 'LABELS', 'a', 'b');
  await call('TS.MADD', 't', 1, 1, 't', 100_000, 2);
  const buckets = ['-', '+', 'AGGREGATION', SIXTEEN_COUNTS, 1, 'EMPTY'];
  expect(await call('TS.RANGE', 't', ...buckets)).toEqual(TOO_LARGE);
  expect(await call('TS.MREVRANGE', ...buckets, 'FILTER', 'a=b')).toEqual(TOO_LARGE);
  expect(await call('TS.RANGE', 't', ...buckets, 'COUNT', 10)).toHaveLength(10);
});

test('JSON text stops when it outgrows maxmemory', async () => {
  const { call } = await startTestServer({ maxmemory: '4mb' });
  await call('JSON.SET', 'j', '$', `${'['.repeat(100)}"${'x'.repeat(200_000)}"${']'.repeat(100)}`);
  expect(await call('JSON.GET', 'j', '$..*')).toEqual(TOO_LARGE);
  expect(await call('JSON.GET', 'j', 'INDENT', ' '.repeat(10_000))).toEqual(TOO_LARGE);
  expect(await call('JSON.GET', 'j')).toHaveLength(200_202);
});

test('a full server can still be read', async () => {
  const { call } = await startTestServer();
  await call('TS.ADD', 't', 1, 2);
  await call('JSON.SET', 'j', '$', '{"a":1}');
  await call('CONFIG', 'SET', 'maxmemory', 1);
  expect(await call('TS.RANGE', 't', '-', '+')).toEqual([[1, '2']]);
  expect(await call('JSON.GET', 'j', '$.a')).toBe('[1]');
});
