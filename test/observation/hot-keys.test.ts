import { expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { HeaviestKeys } from '../../src/observation/heaviest-keys.ts';
import { startTestServer } from '../support/test-server.ts';

async function startTracking(...options) {
  const started = await startTestServer();
  await started.call('HOTKEYS', 'START', 'METRICS', 2, 'CPU', 'NET', ...options);
  async function report() {
    const [pairs] = await started.call('HOTKEYS', 'GET');
    return Object.fromEntries(pairs.flatMap((name, at) => (at % 2 === 0 ? [[name, pairs[at + 1]]] : [])));
  }
  return { ...started, report };
}

test('the bytes by key are those that Redis 8.8 reports for the same commands', async () => {
  const { call, report } = await startTracking();
  await call('SET', 'a', 'b');
  await call('GET', 'a');
  await call('MSET', 'x', 1, 'yy', 2);
  await call('PING');
  await call('EVAL', "return(redis.call('get','inner'))", 1, 'outer');
  await call('LPUSH', 'a', 'b');
  const figures = await report();
  expect(figures['total-net-bytes']).toBe(281);
  expect(figures['by-net-bytes']).toEqual(['a', 156, 'outer', 77, 'x', 24, 'yy', 24]);
  expect(figures['by-cpu-time-us']).toEqual(expect.arrayContaining(['a', 'outer', 'x', 'yy']));
});

test('a transaction counts for the keys of its commands, once', async () => {
  const { call, report } = await startTracking();
  for (const words of [['MULTI'], ['SET', 'a', 'b'], ['EXEC']]) await call(...words);
  expect(await report()).toMatchObject({ 'by-net-bytes': ['a', 32], 'net-bytes-all-commands-all-slots': 32 });
});

test('DURATION ends the session by the clock, and commands are then left alone', async () => {
  const { call, clock, engine, report } = await startTracking('DURATION', 10);
  clock.advance(60_000);
  await call('SET', 'a', 'b');
  expect(await report()).toMatchObject({ 'tracking-active': 0, 'collection-duration-ms': 10_000, 'by-net-bytes': [] });
  expect([engine.hooks.beforeCommand.active, engine.hooks.afterCommand.active]).toEqual([false, false]);
});

test('SAMPLE ranks a share of the commands, and totals them all', async () => {
  const { call, report } = await startTracking('SAMPLE', 4);
  await Promise.all(Array.from({ length: 1000 }, () => call('SET', 'a', 'b')));
  const figures = await report();
  expect(figures['net-bytes-all-commands-all-slots']).toBe(32_000);
  expect(figures['total-net-bytes'] / 8000).toBeCloseTo(1, 0);
});

test('a busy key is found although it comes late, among more keys than are kept', () => {
  const keys = new HeaviestKeys();
  for (let n = 0; n < 4000; n++) keys.add(Slice.from(`early:${n}`), 50);
  for (let n = 0; n < 100_000; n++) keys.add(Slice.from(n % 200 === 0 ? 'busy' : `once:${n}`), 1);
  const [[name, weight]] = keys.top(1);
  expect(name).toBe('busy');
  expect(weight).toBeLessThanOrEqual(500);
  expect(keys.top(Infinity).length).toBeLessThanOrEqual(4096);
});
