import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { Clock } from '../../src/base/clock.ts';
import { FakeTimers } from '../../src/base/fake-timers.ts';
import { startCluster, startServer } from '../../src/index.ts';

afterEach(() => void vi.useRealTimers().restoreAllMocks());

async function start(how = startServer, options = {}) {
  const started = await how({ clock: 'timers', ...options });
  onTestFinished(() => started.stop());
  return started;
}

test('the clock follows fakes as they come, move and go', async () => {
  const server = await start();
  vi.useFakeTimers({ now: 5000 });
  await server.call('SET', 'k', 'v', 'EX', 10);
  expect(await server.call('PEXPIRETIME', 'k')).toBe(15_000);
  vi.advanceTimersByTime(4000);
  expect(await server.call('TTL', 'k')).toBe(6);
  vi.useRealTimers();
  expect(await server.call('DBSIZE')).toBe(0);
});

test('advancing by exactly a TTL expires a key and a field', async () => {
  const server = await start();
  vi.useFakeTimers();
  await server.call('SET', 'k', 'v', 'PX', 1000);
  await server.call('HSET', 'h', 'brief', 1, 'lasting', 2);
  await server.call('HPEXPIRE', 'h', 1000, 'FIELDS', 1, 'brief');
  const read = () => Promise.all([server.call('GET', 'k'), server.call('HLEN', 'h')]);
  vi.advanceTimersByTime(999);
  expect(await read()).toEqual(['v', 2]);
  vi.advanceTimersByTime(1);
  expect(await read()).toEqual([null, 1]);
});

test('moving the clock adds to the fake time, until a reset', async () => {
  const { clock, reset } = await start();
  vi.useFakeTimers({ now: 5000 });
  clock.advance(100);
  vi.advanceTimersByTime(20);
  expect(clock.now()).toBe(5120);
  await reset();
  expect(clock.now()).toBe(5020);
});

test('a spy on Date.now counts as a fake, unless it gives no time', async () => {
  const { clock } = await start();
  const realTime = Date.now();
  const spy = vi.spyOn(Date, 'now').mockReturnValue(42.5);
  expect(clock.now()).toBe(42);
  spy.mockReturnValue(undefined);
  expect(clock.now()).toBeGreaterThanOrEqual(realTime);
});

test('a TTL is no pending timer, so running all timers leaves keys alone', async () => {
  const server = await start();
  vi.useFakeTimers();
  await server.call('SET', 'k', 'v', 'EX', 10);
  vi.runAllTimers();
  expect(await server.call('TTL', 'k')).toBe(10);
});

test('an alarm rings while the timers advance, and a cancelled one leaves no timer', () => {
  vi.useFakeTimers({ now: 0 });
  const clock = new Clock(new FakeTimers());
  const rung = [];
  clock.at(2 ** 32, () => rung.push(Date.now()));
  clock.at(50, () => rung.push(Date.now()));
  clock.at(60, () => rung.push('cancelled'))();
  expect(vi.getTimerCount()).toBe(2);
  vi.runAllTimers();
  expect(rung).toEqual([50, 2 ** 32]);
});

test('a blocked client times out although the fakes came after it, or have gone', async () => {
  const server = await start();
  const early = server.call('BLPOP', 'q', 3600);
  vi.useFakeTimers();
  vi.advanceTimersByTime(3_601_000);
  expect(await early).toBe(null);
  vi.setSystemTime(0);
  const late = server.call('BLPOP', 'q', 3600);
  vi.useRealTimers();
  expect(await late).toBe(null);
});

test('all nodes of a cluster follow', async () => {
  const cluster = await start(startCluster, { shards: 2 });
  vi.useFakeTimers();
  const nodes = ['a', 'b'].map((key) => [key, cluster.shardOf(key).primary]);
  for (const [key, node] of nodes) await node.call('SET', key, 'v', 'EX', 60);
  vi.advanceTimersByTime(61_000);
  expect(await Promise.all(cluster.nodes.map((node) => node.call('DBSIZE')))).toEqual([0, 0]);
});

test('another clock is refused', () =>
  expect(startServer({ clock: 'fake' })).rejects.toThrow("clock must be one of real, timers, not 'fake'"));
