import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

test('a renamed key keeps its deadline', async () => {
  const { call } = await startTestServer();
  await call('SET', 'a', 1);
  await call('EXPIRE', 'a', 10);
  await call('RENAME', 'a', 'b');
  expect(await call('KEYS', '*')).toEqual(['b']);
  expect(await call('OBJECT', 'ENCODING', 'b')).toBe('int');
  expect(await call('PTTL', 'b')).toBe(10_000);
});
