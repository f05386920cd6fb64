import { createClient } from 'redis';
import { expect, onTestFinished, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

/** The test's client tracks, and `nextKeys` reads what its redirect hears. */
async function startTracking(settings, ...options) {
  const server = await startTestServer(settings);
  const listener = await server.connect();
  const id = await listener.call('CLIENT', 'ID');
  await listener.call('SUBSCRIBE', '__redis__:invalidate');
  expect(await server.call('CLIENT', 'TRACKING', 'ON', 'REDIRECT', id, ...options)).toBe('OK');
  const figures = async () => (await server.call('INFO')).match(/(?<=^tracking\w+:)\d+/gm).map(Number);
  return { ...server, id, listener, figures, nextKeys: async () => (await listener.read())[2] };
}

test("node-redis's cache serves repeated reads, and drops a value that changed", async () => {
  const { port, call, engine } = await startTestServer();
  const cached = await createClient({ RESP: 3, socket: { host: '127.0.0.1', port }, clientSideCache: {} }).connect();
  onTestFinished(() => cached.destroy());
  await call('SET', 'k', 'old');
  expect([await cached.get('k'), await cached.get('k')]).toEqual(['old', 'old']);
  expect(engine.commands.get('get').stats.calls).toBe(1);
  await call('SET', 'k', 'new');
  await expect.poll(() => cached.get('k')).toBe('new');
});

test('the table keeps to its limit by invalidating the oldest keys', async () => {
  const { call, nextKeys, figures } = await startTracking({ 'tracking-table-max-keys': 2 });
  await call('MGET', 'a', 'b', 'c');
  await call('GET', 'd');
  await call('CONFIG', 'SET', 'tracking-table-max-keys', 1);
  expect([await nextKeys(), await nextKeys(), await nextKeys()]).toEqual([['a'], ['b'], ['c']]);
  await call('FLUSHALL');
  await call('MGET', 'e', 'f');
  expect([await nextKeys(), await nextKeys()]).toEqual([null, ['e']]);
  expect(await figures()).toEqual([1, 1, 1, 0]);
});

test('eviction invalidates, even with NOLOOP', async () => {
  const { call, nextKeys } = await startTracking({ 'max-keys': 1, 'maxmemory-policy': 'allkeys-lru' }, 'NOLOOP');
  await call('SET', 'a', 1);
  await call('GET', 'a');
  await call('SET', 'b', 1);
  expect(await nextKeys()).toEqual(['a']);
});

test('INFO counts clients, keys, their readers and prefixes', async () => {
  const { call, connect, figures, id } = await startTracking({});
  const [reader, broadcast] = [await connect(), await connect()];
  await reader.call('CLIENT', 'TRACKING', 'ON');
  await broadcast.call('CLIENT', 'TRACKING', 'ON', 'BCAST', 'PREFIX', 'x', 'PREFIX', 'y');
  await call('MGET', 'a', 'b', 'a');
  await reader.call('GET', 'a');
  expect(await figures()).toEqual([3, 2, 3, 2]);
  expect(await call('CLIENT', 'INFO')).toMatch(new RegExp(`flags=t .* redir=${id} `));
  expect(await broadcast.call('CLIENT', 'INFO')).toMatch(/flags=tB .* redir=0 /);
  await call('SET', 'a', 1);
  await broadcast.close();
  await expect.poll(figures).toEqual([2, 1, 1, 0]);
});

test('tracking stops listening once it has neither clients nor keys', async () => {
  const { call, engine } = await startTracking({});
  await call('GET', 'a');
  await call('CLIENT', 'TRACKING', 'OFF');
  expect(engine.keyspace.events.changed.active).toBe(true);
  await call('SET', 'a', 1);
  expect(engine.keyspace.events.changed.active).toBe(false);
});
