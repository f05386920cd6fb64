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

test('a key lives through the millisecond of its deadline', async () => {
  const { call, clock } = await startTestServer();
  await call('SET', 'k', 1, 'PX', 1500);
  expect(await call('TTL', 'k')).toBe(2);
  clock.advance(1500);
  expect(await call('PTTL', 'k')).toBe(0);
  clock.advance(1);
  expect(await call('PTTL', 'k')).toBe(-2);
});

test('TOUCH resets the idle time, and asking about a key does not', async () => {
  const { call, clock } = await startTestServer();
  await call('SET', 'k', 1);
  clock.advance(5000);
  for (const name of ['EXISTS', 'TYPE', 'TTL']) await call(name, 'k');
  expect(await call('OBJECT', 'IDLETIME', 'k')).toBe(5);
  await call('TOUCH', 'k');
  expect(await call('OBJECT', 'IDLETIME', 'k')).toBe(0);
});

test('SCAN returns every lasting key while others come and go', async () => {
  const { call } = await startTestServer();
  const names = (prefix, length) => Array.from({ length }, (_, i) => `${prefix}:${i}`);
  await call('MSET', ...names('lasting', 500).flatMap((key) => [key, 1]));
  const seen = new Set();
  let cursor = '0';
  let step = 0;
  do {
    const [next, keys] = await call('SCAN', cursor, 'MATCH', 'lasting:*', 'COUNT', 50);
    for (const key of keys) seen.add(key);
    cursor = next;
    await call(step++ % 2 ? 'DEL' : 'MSET', ...names('passing', 2000));
  } while (cursor !== '0');
  expect(seen).toEqual(new Set(names('lasting', 500)));
});

test('where expired keys are only hidden, listing ends and removes none', async () => {
  const { call, clock, engine } = await startTestServer();
  await call('SET', 'k', 1, 'PX', 1);
  engine.holdExpiry('pause', true);
  clock.advance(2);
  expect(await call('KEYS', '*')).toEqual([]);
  expect(await call('SCAN', 0, 'COUNT', 100)).toEqual(['0', []]);
  expect(await call('RANDOMKEY')).toBe('k');
  expect(await call('DBSIZE')).toBe(1);
});
