import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

const OOM = { error: "OOM command not allowed when used memory > 'maxmemory'." };
const nameOf = (letter) => letter.repeat(600_000);

test('subscriptions together must fit in maxmemory, and ending one makes room', async () => {
  const { call, connect } = await startTestServer({ emulate: 'redis-8.8', maxmemory: '1mb' });
  const other = await connect();
  expect((await call('SUBSCRIBE', nameOf('a')))[2]).toBe(1);
  expect(await other.call('PSUBSCRIBE', nameOf('b'))).toEqual(OOM);
  await call('UNSUBSCRIBE');
  expect((await other.call('PSUBSCRIBE', nameOf('b')))[2]).toBe(1);
});

test('data counts against a subscription only if it cannot be evicted', async () => {
  const { call } = await startTestServer({ emulate: 'redis-8.8', maxmemory: '1mb' });
  await call('SET', 'k', nameOf('v'));
  expect(await call('SUBSCRIBE', nameOf('a'))).toEqual(OOM);
  await call('CONFIG', 'SET', 'maxmemory-policy', 'allkeys-lru');
  expect((await call('SUBSCRIBE', nameOf('a')))[2]).toBe(1);
});

test('without emulation, a full server still takes subscribers', async () => {
  const { call } = await startTestServer();
  await call('SET', 'k', nameOf('v'));
  await call('CONFIG', 'SET', 'maxmemory', '1');
  expect(await call('SET', 'other', 'v')).toEqual(OOM);
  expect((await call('SUBSCRIBE', 'news'))[2]).toBe(1);
});
