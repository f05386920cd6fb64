import { expect, test } from 'vitest';
import { startTestServer } from '../../support/test-server.ts';

async function startWithLog() {
  const server = await startTestServer();
  await server.call('RPUSH', 'l', 'a', 'b', 'c');
  const logged = [];
  server.engine.log.subscribe((commands) => logged.push(...commands.map(({ args }) => args.toArray().join(' '))));
  return { ...server, logged };
}

test.each([
  ['BLPOP missing l 0', ['LPOP l']],
  ['BRPOP l 1', ['RPOP l']],
  ['LMPOP 2 missing l RIGHT COUNT 9', ['RPOP l 3']],
  ['BLMPOP 0 1 l LEFT', ['LPOP l 1']],
  ['BLMOVE l m LEFT RIGHT 0', ['LMOVE l m LEFT RIGHT']],
  ['BRPOPLPUSH l m 0', ['RPOPLPUSH l m']],
  ['LTRIM l 1 -1', ['LTRIM l 1 -1']],
  ['LTRIM l 0 -1', []],
  ['LPOP l 0', []],
  ['LREM l 0 z', []],
])('%s is logged as %j', async (request, expected) => {
  const { call, logged } = await startWithLog();
  await call(...request.split(' '));
  expect(logged).toEqual(expected);
});

test('a woken pop is logged after the push that woke it', async () => {
  const { call, connect, untilWaiting, logged } = await startWithLog();
  (await connect()).send('BLPOP', 'q', 0);
  await untilWaiting(1);
  await call('RPUSH', 'q', 'a');
  expect(logged).toEqual(['RPUSH q a', 'LPOP q']);
});

test('a move whose destination cannot be created changes nothing', async () => {
  const { call } = await startTestServer({ 'max-keys': 1, 'maxmemory-policy': 'noeviction' });
  await call('RPUSH', 'l', 'a', 'b');
  expect(await call('LMOVE', 'l', 'm', 'LEFT', 'LEFT')).toEqual({ error: expect.stringMatching(/^OOM/) });
  expect(await call('LRANGE', 'l', 0, -1)).toEqual(['a', 'b']);
});

test('LSET refuses an index beyond 32 bits, where Redis wraps around', async () => {
  const { call } = await startWithLog();
  expect(await call('LSET', 'l', 2 ** 32, 'x')).toEqual({ error: 'ERR index out of range' });
});
