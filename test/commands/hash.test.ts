import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

async function start(settings) {
  const server = await startTestServer(settings);
  const logged = [];
  server.engine.log.subscribe((commands) => logged.push(...commands.map(({ args }) => args.toArray().join(' '))));
  return { ...server, logged, run: (line) => server.call(...line.split(' ')) };
}

test('a field lives up to and including its deadline', async () => {
  const { run, clock, logged } = await start();
  await run('HSET h a 1 b 2');
  await run('HPEXPIRE h 1500 FIELDS 1 a');
  expect([await run('HTTL h FIELDS 1 a'), await run('HPTTL h FIELDS 1 a')]).toEqual([[2], [1500]]);
  clock.advance(1500);
  expect(await run('HGET h a')).toBe('1');
  clock.advance(1);
  expect(await run('HGETALL h')).toEqual(['b', '2']);
  expect(logged.at(-1)).toBe('HDEL h a');
});

test('fields that nobody reads expire too, and their key with them', async () => {
  const { call, clock, engine } = await start();
  const pairs = Array.from({ length: 1000 }, (_, i) => [i, i]).flat();
  await call('HSETEX', 'h', 'PX', 10, 'FIELDS', 1000, ...pairs);
  clock.advance(11);
  await expect.poll(() => engine.keyspace.keys, { timeout: 10_000 }).toBe(0);
  expect(engine.keyspace.state.stats.expiredMembers).toBe(1000);
});

test('a replica keeps an expired field, but does not show it', async () => {
  const { run, clock, engine } = await start();
  await run('HSET h a 1 b 2');
  await run('HPEXPIRE h 10 FIELDS 1 a');
  engine.holdExpiry('replica', true);
  clock.advance(11);
  expect(await run('HMGET h a b')).toEqual([null, '2']);
  expect(await run('HGETALL h')).toEqual(['b', '2']);
  expect(await run('HSCAN h 0')).toEqual(['0', ['b', '2']]);
  expect(await run('HRANDFIELD h -20')).toEqual(Array(20).fill('b'));
  expect(await run('HTTL h FIELDS 1 a')).toEqual([-2]);
  expect(engine.keyspace.state.stats.expiredMembers).toBe(0);
});

test('the log holds deadlines and results, not durations and increments', async () => {
  const { run, clock, logged } = await start();
  const at = clock.now() + 5000;
  const forms = [
    ['HSETEX h FNX EX 5 FIELDS 3 a 1 b 2 c 3', 'HSET h a 1 b 2 c 3', `HPEXPIREAT h ${at} FIELDS 3 a b c`],
    ['HSETEX h KEEPTTL FIELDS 2 a 1 d 4', 'HSET h a 1 d 4', `HPEXPIREAT h ${at} FIELDS 1 a`],
    ['HSETEX h FIELDS 1 d 5 FXX', 'HSET h d 5'],
    ['HINCRBYFLOAT h a 0.5', 'HSET h a 1.5', `HPEXPIREAT h ${at} FIELDS 1 a`],
    ['HGETEX h PERSIST FIELDS 1 a', 'HPERSIST h FIELDS 1 a'],
    ['HINCRBYFLOAT h a 0.5', 'HSET h a 2'],
    ['HEXPIRE h 5 NX FIELDS 3 a b z', `HPEXPIREAT h ${at} FIELDS 1 a`],
    ['HGETEX h EX 5 FIELDS 1 b', `HPEXPIREAT h ${at} FIELDS 1 b`],
    ['HEXPIRE h 5 FIELDS 1 z'],
    ['HEXPIRE h 0 FIELDS 2 a z', 'HDEL h a'],
    ['HGETDEL h FIELDS 1 b', 'HDEL h b'],
    ['HSETEX h EXAT 1 FIELDS 1 c 4', 'HDEL h c'],
  ];
  for (const [line, ...expected] of forms) {
    await run(line);
    expect(logged.splice(0), line).toEqual(expected);
  }
});
