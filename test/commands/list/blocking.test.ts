import { expect, test } from 'vitest';
import { startTestServer } from '../../support/test-server.ts';

async function startWithWaiters(...requests) {
  const server = await startTestServer();
  const waiters = [];
  for (const request of requests) {
    const waiter = await server.connect();
    waiter.send(...request.split(' '));
    await server.untilWaiting(waiters.push(waiter));
  }
  return { ...server, waiters };
}

test('a fractional timeout ends at its millisecond, and 0 never does', async () => {
  const { clock, call, waiters, engine } = await startWithWaiters('BLPOP q 0.25', 'BLPOP q 0');
  clock.advance(249);
  expect(engine.blocking.census().clientsWithDeadline).toBe(1);
  clock.advance(1);
  expect(await waiters[0].read()).toBe(null);
  clock.advance(10 ** 10);
  await call('RPUSH', 'q', 'a');
  expect(await waiters[1].read()).toEqual(['q', 'a']);
});

test('a client that is woken in vain keeps its deadline', async () => {
  const { clock, call, waiters, engine } = await startWithWaiters('BLPOP q 0', 'BLPOP q 1');
  clock.advance(900);
  await call('RPUSH', 'q', 'a');
  clock.advance(100);
  expect(await waiters[1].read()).toBe(null);
  expect(engine.blocking.census().keys).toBe(0);
});

test.each(['BLPOP q 0', 'BLMOVE q r LEFT LEFT 0', 'BLMPOP 0 1 q LEFT'])(
  'a client that disconnects during %s consumes nothing',
  async (request) => {
    const { call, waiters, untilWaiting } = await startWithWaiters(request);
    await waiters[0].close();
    await untilWaiting(0);
    await call('RPUSH', 'q', 'a');
    expect(await call('LRANGE', 'q', 0, -1)).toEqual(['a']);
  },
);

test('requests behind a blocked one wait for it', async () => {
  const { call, waiters } = await startWithWaiters('BLPOP q 0');
  waiters[0].send('LLEN', 'q');
  await call('RPUSH', 'q', 'a', 'b');
  expect([await waiters[0].read(), await waiters[0].read()]).toEqual([['q', 'a'], 1]);
});

test('a list that expires during the transaction that made it is not served', async () => {
  const { call, clock, engine, waiters } = await startWithWaiters('BLPOP q 0');
  const stop = engine.keyspace.events.changed.add((_db, _key, event) => event === 'expire' && clock.advance(20));
  for (const request of ['MULTI', 'RPUSH q late', 'PEXPIRE q 10', 'EXEC']) await call(...request.split(' '));
  stop();
  await call('RPUSH', 'q', 'fresh');
  expect(await waiters[0].read()).toEqual(['q', 'fresh']);
});
