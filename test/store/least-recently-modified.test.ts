import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

test.each(['allkeys-lrm', 'volatile-lrm'])('under %s only a change keeps a key', async (policy) => {
  const { call } = await startTestServer({ 'maxmemory-policy': policy, 'max-keys': 3 });
  await call('SADD', 'changed', 'a');
  await call('SADD', 'read', 'a');
  await call('SADD', 'other', 'a');
  for (const key of ['changed', 'read', 'other']) await call('EXPIRE', key, 100);
  await call('SADD', 'changed', 'b');
  await call('SMEMBERS', 'read');
  await call('TOUCH', 'read');
  await call('SREM', 'read', 'absent');
  await call('SET', 'new', 'v');
  expect((await call('KEYS', '*')).sort()).toEqual(['changed', 'new', 'other']);
});

test('under LRM a key is idle since its last change', async () => {
  const { call, clock } = await startTestServer({ 'maxmemory-policy': 'allkeys-lrm' });
  await call('MSET', 'read', 1, 'changed', 1);
  clock.advance(4000);
  await call('GET', 'read');
  await call('SET', 'changed', 2);
  expect([await call('OBJECT', 'IDLETIME', 'read'), await call('OBJECT', 'IDLETIME', 'changed')]).toEqual([4, 0]);
});

test('a release without LRM refuses it', async () => {
  const { call } = await startTestServer({ emulate: 'valkey-9.1' });
  expect((await call('CONFIG', 'SET', 'maxmemory-policy', 'allkeys-lrm')).error).toContain('must be one of');
});
