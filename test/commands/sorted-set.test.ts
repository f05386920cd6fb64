import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

function watchLog(engine) {
  const lines = [];
  engine.log.subscribe((commands) => lines.push(...commands.map(({ args }) => args.toArray().join(' '))));
  return lines;
}

const numbered = (count) => Array.from({ length: count }, (_, index) => [index, `m${index}`]).flat();

test('a blocking pop gives up at its deadline and not before', async () => {
  const { client, clock, untilWaiting } = await startTestServer();
  client.send('BZPOPMIN', 'z', '0.25');
  await untilWaiting(1);
  clock.advance(249);
  await untilWaiting(1);
  clock.advance(2);
  expect(await client.read()).toBeNull();
});

test('a client that leaves while blocked takes nothing', async () => {
  const { call, connect, untilWaiting } = await startTestServer();
  const leaver = await connect();
  leaver.send('BZMPOP', 0, 1, 'z', 'MIN');
  await untilWaiting(1);
  await leaver.close();
  await untilWaiting(0);
  await call('ZADD', 'z', 1, 'a');
  expect(await call('ZCARD', 'z')).toBe(1);
});

test('pops are logged as plain pops of the key that served them, and GEOADD as ZADD', async () => {
  const { call, connect, engine, untilWaiting } = await startTestServer();
  const log = watchLog(engine);
  const waiter = await connect();
  waiter.send('BZPOPMAX', 'other', 'z', 0);
  await untilWaiting(1);
  await call('ZADD', 'z', ...numbered(4));
  expect(await waiter.read()).toEqual(['z', 'm3', '3']);
  await call('ZMPOP', 2, 'other', 'z', 'MIN');
  await call('BZMPOP', 0, 1, 'z', 'MAX', 'COUNT', 9);
  await call('GEOADD', 'g', 'NX', 0, 0, 'a');
  expect(log).toEqual([
    'ZADD z 0 m0 1 m1 2 m2 3 m3',
    'ZPOPMAX z',
    'ZPOPMIN z 1',
    'ZPOPMAX z 2',
    'ZADD g NX 3377699720527872 a',
  ]);
});

test('a write that changes nothing is not logged', async () => {
  const { call, engine } = await startTestServer();
  await call('ZADD', 'z', 1, 'a');
  const log = watchLog(engine);
  const idle = [
    'ZADD z 1 a',
    'ZINCRBY z 0 a',
    'ZREM z b',
    'ZPOPMIN z 0',
    'ZREMRANGEBYSCORE z 5 6',
    'GEOADD z NX 0 0 a',
  ];
  for (const line of idle) expect(await call(...line.split(' '))).not.toHaveProperty('error');
  expect(log).toEqual([]);
});

test('each change reports its event', async () => {
  const { call, engine } = await startTestServer();
  const events = [];
  engine.keyspace.events.changed.add((_, key, event) => events.push(`${event} ${key}`));
  const lines = [
    ...['GEOADD z 0 0 a 0 0 b', 'GEORADIUS z 0 0 1 m STORE d', 'GEOSEARCHSTORE d z FROMMEMBER a BYRADIUS 1 m'],
    ...['ZINCRBY z 1 a', 'ZRANGESTORE d z 0 0', 'ZDIFFSTORE d 2 z z', 'ZREMRANGEBYRANK z 0 0', 'ZPOPMAX z'],
  ];
  for (const line of lines) await call(...line.split(' '));
  expect(events).toEqual([
    ...['zadd z', 'georadiusstore d', 'geosearchstore d', 'zincr z', 'zrangestore d', 'del d'],
    ...['zremrangebyrank z', 'zpopmax z', 'del z'],
  ]);
});

test('ZSCAN gives every member of a large set with its score, in several steps', async () => {
  const { call } = await startTestServer();
  await call('ZADD', 'z', ...numbered(1000));
  const seen = new Map();
  let steps = 0;
  for (let cursor = '0'; steps === 0 || cursor !== '0'; steps++) {
    const [next, items] = await call('ZSCAN', 'z', cursor, 'COUNT', 50);
    for (let i = 0; i < items.length; i += 2) seen.set(items[i], items[i + 1]);
    cursor = next;
  }
  expect(steps).toBeGreaterThan(5);
  expect(seen).toEqual(new Map(Array.from({ length: 1000 }, (_, index) => [`m${index}`, String(index)])));
});

test.each([10, 200])('ZRANDMEMBER reaches each of %i members, and repeats none unless asked to', async (size) => {
  const { call } = await startTestServer();
  await call('ZADD', 'z', ...numbered(size));
  expect(new Set(await call('ZRANDMEMBER', 'z', -20 * size)).size).toBe(size);
  for (const count of [2, size - 1]) expect(new Set(await call('ZRANDMEMBER', 'z', count)).size).toBe(count);
});
