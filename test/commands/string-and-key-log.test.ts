import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

/** At the time 1000, with the string `k`, which has a deadline, and the HyperLogLog `h`. */
async function startLogging() {
  const server = await startTestServer();
  server.clock.set(1000);
  await server.call('SET', 'k', 1, 'PXAT', 9000);
  await server.call('PFADD', 'h', 'a');
  const units = [];
  server.engine.log.subscribe((commands) => units.push(commands.map(({ args }) => args.toArray().join(' '))));
  return { ...server, units };
}

test.each([
  ['SET k v EX 2 XX GET', 'SET k v PXAT 3000'],
  ['SET k v PXAT 2000 XX', 'SET k v PXAT 2000 XX'],
  ['SET k v PXAT 2000 IFEQ 1', 'SET k v PXAT 2000'],
  ['SET k v PXAT 5', 'DEL k'],
  ['SET k v IFEQ 1', 'SET k v'],
  ['SET k v IFNE 2 KEEPTTL', 'SET k v KEEPTTL'],
  ['DELEX k', 'DEL k'],
  ['DELEX k IFEQ 1', 'DEL k'],
  ['MSETEX 2 a 1 b 2 NX', 'MSET a 1 b 2'],
  ['MSETEX 1 k v EX 2', 'SET k v PXAT 3000'],
  ['MSETEX 1 k v KEEPTTL', 'SET k v KEEPTTL'],
  ['INCREX k EX 2 ENX', 'SET k 2 KEEPTTL'],
  ['INCREX k BYFLOAT 0.5 EX 2', 'SET k 1.5 PXAT 3000'],
  ['INCREX k PERSIST', 'SET k 2'],
  ['INCREX k PXAT 5', 'DEL k'],
  ['BITOP ONE d k', 'SET d 1'],
  ['BITOP DIFF k none none', 'DEL k'],
  ['SET k v GET KEEPTTL', 'SET k v KEEPTTL'],
  ['SETEX k 2 v', 'SET k v PXAT 3000'],
  ['PSETEX k 2 v', 'SET k v PXAT 1002'],
  ['GETSET k v', 'SET k v'],
  ['GETDEL k', 'DEL k'],
  ['GETEX k PX 5', 'PEXPIREAT k 1005'],
  ['GETEX k PXAT 5', 'DEL k'],
  ['GETEX k PERSIST', 'PERSIST k'],
  ['INCRBYFLOAT k 0.5', 'SET k 1.5 KEEPTTL'],
  ['EXPIRE k 2 LT', 'PEXPIREAT k 3000 LT'],
  ['EXPIRE k 0', 'DEL k'],
  ['SETBIT k 99 0', 'SETBIT k 99 0'],
  ['PFCOUNT h', 'PFCOUNT h'],
])('%s is logged as %s', async (request, logged) => {
  const { call, units } = await startLogging();
  await call(...request.split(' '));
  expect(units).toEqual([[logged]]);
});

test('a command that changes nothing is not logged', async () => {
  const { call, units } = await startLogging();
  const requests = [
    ...['SET k v NX', 'GETEX k', 'GETEX h PERSIST', 'EXPIRE k 2 GT', 'DEL none', 'RENAME k k', 'COPY k h'],
    ...['SET k v IFEQ 2', 'SET none v PXAT 5', 'DELEX k IFNE 1', 'MSETEX 1 k v NX', 'INCREX k UBOUND 1'],
    ...['SETBIT k 0 0', 'BITFIELD k INCRBY u8 0 0', 'BITOP OR none none', 'PFADD h a', 'PFCOUNT h none'],
  ];
  for (const request of requests) expect((await call(...request.split(' ')))?.error).toBeUndefined();
  expect(units).toEqual([]);
});

test.each([['SCAN 0 COUNT 100'], ['RANDOMKEY']])(
  'keys that %s finds expired are logged one by one',
  async (request) => {
    const { call, clock, engine, units } = await startLogging();
    engine.upkeep.stop();
    await call('PEXPIREAT', 'h', 9000);
    clock.set(9001);
    await call(...request.split(' '));
    expect(units.slice(1).sort()).toEqual([['DEL h'], ['DEL k']]);
  },
);
