import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

test('a key that has expired wakes nobody, and is left for expiry to reclaim', async () => {
  const { call, connect, clock, engine, untilWaiting } = await startTestServer();
  engine.upkeep.expiresActively = false;
  await call('SELECT', 1);
  await call('RPUSH', 'q', 'a');
  await call('PEXPIRE', 'q', 10);
  (await connect()).send('BLPOP', 'q', 0);
  await untilWaiting(1);
  clock.advance(11);
  await call('SWAPDB', 0, 1);
  await untilWaiting(1);
  expect(engine.keyspace.databases[0].size).toBe(1);
});
