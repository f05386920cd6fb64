import { expect, onTestFinished, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { startCluster, startServer } from '../../src/index.ts';
import { Deadlines } from '../../src/store/deadlines.ts';
import { ExpirySampler } from '../../src/store/expiry-sampler.ts';
import { startTestServer } from '../support/test-server.ts';

const NOW = 1000;

/** One sweep over that many expired and live ids. Returns how many of the expired ones it left. */
function leftAfterSweep(expired, live, seed, stopAt = Infinity) {
  const deadlines = new Deadlines();
  for (let id = 1; id <= expired + live; id++) deadlines.add(id, id <= expired ? NOW - 1 : NOW);
  new ExpirySampler(new Random(seed)).sweep(deadlines, NOW, stopAt, (id) => {
    expect(id).toBeLessThanOrEqual(expired);
    deadlines.remove(id);
  });
  return deadlines.size - live;
}

test('a sample of 20 finds a lone expired key among 200 in about a tenth of the sweeps', () => {
  const found = Array.from({ length: 1000 }, (_, seed) => leftAfterSweep(1, 199, seed)).filter((left) => left === 0);
  // 1 - (199/200)^20 is 9.5%, and three standard deviations are 2.8%.
  expect(found.length).toBeGreaterThan(67);
  expect(found.length).toBeLessThan(123);
});

test('a sweep goes on until at most a quarter of the keys have expired, and leaves the rest', () => {
  const left = leftAfterSweep(10_000, 3000, 1);
  expect(left / (left + 3000)).toBeLessThan(0.25);
  expect(left / (left + 3000)).toBeGreaterThan(0.1);
});

test('a sweep leaves none where all have expired, or where one sample covers all keys', () => {
  expect([leftAfterSweep(5000, 0, 1), leftAfterSweep(1, 19, 1)]).toEqual([0, 0]);
});

test('a sweep that is out of time stops after one sample', () => {
  expect(leftAfterSweep(1000, 0, 1, 0)).toBe(980);
});

/** A server with 20,000 live keys that have a TTL, and 20 that have expired behind its back. */
async function serverWithStaleKeys(mode) {
  const server = await startTestServer({ 'active-expire-mode': mode, hz: 100 });
  const fill = 'for i = 1, ARGV[2] do redis.call("SET", ARGV[1] .. i, "v", "PX", ARGV[3]) end';
  await server.call('EVAL', fill, 0, 'live', 20_000, 1e9);
  await server.call('EVAL', fill, 0, 'brief', 20, 1);
  // A running clock passes the TTL without a jump.
  server.clock.unfreeze();
  let ticks = 0;
  await new Promise((resolve) => server.engine.hooks.tick.add(() => ++ticks === 5 && resolve()));
  return server;
}

test('exact mode removes every expired key within a few ticks', async () => {
  const { call } = await serverWithStaleKeys('exact');
  expect(await call('DBSIZE')).toBe(20_000);
});

test('sampled mode leaves rare expired keys, which commands never see and a jump of the clock removes', async () => {
  const { call, clock } = await serverWithStaleKeys('sampled');
  expect(await call('DBSIZE')).toBeGreaterThan(20_010);
  expect(await call('KEYS', 'brief*')).toEqual([]);
  clock.advance(1);
  expect(await call('DBSIZE')).toBe(20_000);
});

test('embedded servers and clusters are exact unless told otherwise', async () => {
  const started = await Promise.all([startServer(), startServer({ activeExpireMode: 'sampled' }), startCluster()]);
  onTestFinished(() => Promise.all(started.map((each) => each.stop())));
  const replies = [started[0], started[1], started[2].nodes[0]].map((each) =>
    each.call('CONFIG', 'GET', 'active-expire-mode'),
  );
  expect((await Promise.all(replies)).map(([, mode]) => mode)).toEqual(['exact', 'sampled', 'exact']);
});
