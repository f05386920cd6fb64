import { describe, expect, test } from 'vitest';
import { RELEASE_NAMES } from '../../src/engine/dialects/releases.ts';
import { startTestServer } from '../support/test-server.ts';

const FRESH_DATA = ['FLUSHALL', 'SET k a', 'HSET h a 1 b 2', 'ZADD z 5 a 7 b', 'RPUSH l a b'];

async function start(emulate) {
  const server = await startTestServer(emulate ? { emulate } : {});
  server.clock.set(1000);
  const run = (line) => server.call(...line.split(' '));
  for (const line of FRESH_DATA) await run(line);
  return { ...server, run };
}

// Each request is one that some release sends to its replicas, with a command that shows its effect.
const REPLICATED = [
  ['SET k b IFEQ a XX', 'GET k', 'b'],
  ['SET k b IFDEQ e6c632b61e964e1f', 'GET k', 'b'],
  ['DELEX k', 'EXISTS k', 0],
  ['MSETEX 1 k b EX 1 PXAT 5000', 'PEXPIRETIME k', 5000],
  ['BITOP DIFF d k none', 'GET d', 'a'],
  ['ZUNIONSTORE d 2 z z AGGREGATE COUNT', 'ZSCORE d a', '2'],
  ['ZADD z 0x10 a', 'ZSCORE z a', '16'],
  ['ZREMRANGEBYSCORE z 0x6 inf', 'ZCARD z', 1],
  ['LREM l -9223372036854775808 a', 'LLEN l', 1],
  ['HPEXPIREAT h 5000 FIELDS 1 a NX', 'HPEXPIRETIME h FIELDS 1 a', [5000]],
  ['HPEXPIREAT h 9223372036854775807 FIELDS 1 a', 'HPEXPIRETIME h FIELDS 1 a', [2 ** 46 - 1]],
  ['HPEXPIREAT h 5000 XX LT FIELDS 1 a', 'HPEXPIRETIME h FIELDS 1 a', [-1]],
  ['HSETEX h FIELDS 1 a 3 PXAT 5000', 'HPEXPIRETIME h FIELDS 1 a', [5000]],
  ['HSETEX h EX 1 PXAT 5000 FIELDS 1 a 3', 'HPEXPIRETIME h FIELDS 1 a', [5000]],
  ['HGETDEL h anything 1 a', 'HKEYS h', ['b']],
];

describe.each(RELEASE_NAMES)('under %s', (release) => {
  test("any release's commands are taken from a primary", async () => {
    const { engine, run } = await start(release);
    for (const client of engine.clients.values()) client.replays = true;
    for (const [request, probe, expected] of REPLICATED) {
      for (const line of FRESH_DATA) await run(line);
      expect((await run(request))?.error, request).toBeUndefined();
      expect(await run(probe), request).toEqual(expected);
    }
  });
});

test.each([
  [undefined, 'ZUNIONSTORE d 2 z z AGGREGATE COUNT', ['DEL d', 'ZADD d 2 a 2 b']],
  [undefined, 'ZUNIONSTORE d 2 z z', ['ZUNIONSTORE d 2 z z']],
  ['valkey-9.1', 'GEOSEARCHSTORE z z BYPOLYGON 3 0 0 4 0 2 4', ['DEL z']],
  ['valkey-9.1', 'DELIFEQ k a', ['DEL k']],
  ['valkey-9.1', 'EXPIRE k -1', ['UNLINK k']],
  ['valkey-9.1', 'HSETEX h XX FIELDS 1 a 3', ['HSET h a 3']],
  ['redis-8.0', 'SET k b PXAT 1', ['SET k b PXAT 1']],
])('under %s, %s is logged as %j', async (release, request, expected) => {
  const { engine, run } = await start(release);
  const logged = [];
  engine.log.subscribe((commands) => logged.push(...commands.map(({ args }) => args.toArray().join(' '))));
  await run(request);
  expect(logged).toEqual(expected);
});
