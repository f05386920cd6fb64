import { expect, test } from 'vitest';
import { startTestServer } from '../../support/test-server.ts';

const numbered = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);
const ENCODINGS = [
  ['intset', numbered('', 10)],
  ['listpack', numbered('m', 10)],
  ['hashtable', numbered('m'.repeat(65), 10)],
];

test.each(ENCODINGS)('SRANDMEMBER favours no member of a %s', async (_, members) => {
  const { call } = await startTestServer();
  await call('SADD', 's', ...members);
  for (const count of [2, 5, -5, -20]) {
    const draws = Array.from({ length: 2000 / Math.abs(count) }, () => call('SRANDMEMBER', 's', count));
    const samples = await Promise.all(draws);
    if (count > 0) expect(samples.filter((sample) => new Set(sample).size !== count)).toEqual([]);
    const tallies = members.map((member) => samples.flat().filter((each) => each === member).length);
    expect(Math.min(...tallies)).toBeGreaterThan(145);
    expect(Math.max(...tallies)).toBeLessThan(255);
  }
});

test('SRANDMEMBER refuses a negative count beyond its bound', async () => {
  const { call } = await startTestServer();
  await call('SADD', 's', 'a');
  expect(await call('SRANDMEMBER', 's', -10_000_001)).toEqual({
    error: 'ERR value is out of range, a negative count must be at least -10000000',
  });
});

test('SPOP is logged as the removal of what it chose, in bounded batches', async () => {
  const { call, engine } = await startTestServer();
  await call('SADD', 's', ...numbered('m', 1100));
  const logged = [];
  engine.log.subscribe((commands) => logged.push(...commands.map(({ args }) => args.toArray().map(String))));
  const one = await call('SPOP', 's');
  const many = await call('SPOP', 's', 1030);
  const rest = await call('SPOP', 's', 100);
  expect([one, ...many, ...rest].sort()).toEqual(numbered('m', 1100).sort());
  expect(logged).toEqual([
    ['SREM', 's', one],
    ['SREM', 's', ...many.slice(0, 1024)],
    ['SREM', 's', ...many.slice(1024)],
    ['DEL', 's'],
  ]);
});

test('SSCAN meets every lasting member while the set grows', async () => {
  const { call } = await startTestServer();
  const lasting = numbered('m', 500);
  await call('SADD', 's', ...lasting);
  const met = [];
  let cursor = '0';
  do {
    const [next, members] = await call('SSCAN', 's', cursor, 'MATCH', 'm*', 'COUNT', 50);
    expect(members.length).toBeLessThan(150);
    met.push(...members);
    cursor = next;
    await call('SADD', 's', ...numbered(`new${cursor}-`, 40));
  } while (cursor !== '0');
  expect(met.sort()).toEqual(lasting.sort());
});

test('an SMOVE whose destination cannot be created changes nothing', async () => {
  const { call } = await startTestServer({ 'max-keys': 1, 'maxmemory-policy': 'noeviction' });
  await call('SADD', 's', 'a', 'b');
  expect(await call('SMOVE', 's', 't', 'a')).toEqual({ error: expect.stringMatching(/^OOM/) });
  expect(await call('SMEMBERS', 's')).toEqual(['a', 'b']);
});
