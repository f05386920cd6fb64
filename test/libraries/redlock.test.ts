import { ExecutionError, Redlock } from '@sesamecare-oss/redlock';
import { expect, test } from 'vitest';
import { eventually, HOUR, startForLibrary } from './support.ts';

test('a lock keeps others out until it is released or runs out', async () => {
  const { ioredis, call, clock } = await startForLibrary();
  const [ann, bob] = [ioredis(), ioredis()].map((client) => new Redlock([client], { retryCount: 0 }));
  const lock = await ann.acquire(['a', 'b'], HOUR);
  await expect(bob.acquire(['b', 'c'], HOUR)).rejects.toThrow(ExecutionError);
  const extended = await lock.extend(2 * HOUR);
  expect(await call('PTTL', 'b')).toBe(2 * HOUR);
  await extended.release();

  const held = await bob.acquire(['b'], HOUR);
  clock.advance(HOUR + 1);
  const next = await ann.acquire(['b'], HOUR);
  await expect(held.release()).rejects.toThrow(ExecutionError);
  expect(await call('GET', 'b')).toBe(next.value);
});

test('two of three servers are a quorum, and one is not', async () => {
  const servers = [await startForLibrary(), await startForLibrary(), await startForLibrary()];
  const clients = servers.map(({ ioredis }) => ioredis());
  const redlock = new Redlock(clients, { retryCount: 0 });
  await servers[0].call('MSET', 'a', 'taken', 'b', 'taken');
  await servers[1].call('SET', 'b', 'taken');
  const { value } = await redlock.acquire(['a'], HOUR);
  await eventually(() => Promise.all(clients.map((client) => client.get('a')))).toEqual(['taken', value, value]);
  await expect(redlock.acquire(['b'], HOUR)).rejects.toThrow(ExecutionError);
});
