import fc from 'fast-check';
import { createClient } from 'redis';
import { describe, expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

async function startWithRows(count) {
  const server = await startTestServer();
  const { call } = server;
  await call('FT.CREATE', 'i', 'SCHEMA', 'n', 'NUMERIC', 'SORTABLE', 'g', 'TAG');
  await Promise.all(Array.from({ length: count }, (_, n) => call('HSET', `k:${n}`, 'n', n, 'g', n % 3)));
  const aggregate = (words, ...more) => call('FT.AGGREGATE', 'i', '*', 'TIMEOUT', 0, ...words.split(' '), ...more);
  return { ...server, aggregate, rows: async (words) => (await aggregate(words)).slice(1).map((row) => row.join(' ')) };
}

test('SORTBY keeps the best of more rows than it holds at a time', async () => {
  const { rows } = await startWithRows(2500);
  expect(await rows('SORTBY 4 @g ASC @n DESC LIMIT 1 2')).toEqual(['g 0 n 2496', 'g 0 n 2493']);
});

test('a LIMIT after FILTER counts the rows that passed', async () => {
  const { rows } = await startWithRows(30);
  expect(await rows('SORTBY 1 @n FILTER @n>=20 LIMIT 1 2')).toEqual(['n 21', 'n 22']);
});

test('a pipeline has a bounded length, and a row a bounded number of groups', async () => {
  const { aggregate } = await startWithRows(1);
  expect((await aggregate('FILTER 1 '.repeat(1024).trim())).error).toMatch('at most 1024 clauses');
  expect(await aggregate('FILTER 1 '.repeat(1023).trim())).toEqual([1, []]);
  const list = `split("${Array.from({ length: 101 }, (_, n) => n)}")`;
  const words = `APPLY ${list} AS a APPLY @a AS b APPLY @a AS c GROUPBY 3 @a @b @c`;
  expect((await aggregate(words)).error).toMatch('more than 1000000 groups');
});

test('TIMEOUT ends a pipeline early, but never within its first hundred rows', async () => {
  const { aggregate } = await startWithRows(2000);
  const slow = `APPLY contains("${'a'.repeat(60_000)}","a") AS c`;
  expect((await aggregate(`${slow} TIMEOUT 1`)).length).toBeLessThan(2000);
  expect(await aggregate(`${slow} LIMIT 0 100 TIMEOUT 1`)).toHaveLength(101);
});

test('any pipeline gets rows or a refusal, and never an internal error', async () => {
  const { aggregate, logLines } = await startWithRows(5);
  const pieces = [
    ...['LOAD *', 'LOAD 2 @g @__key', 'LOAD 3 n AS g', 'GROUPBY 0', 'GROUPBY 1 @g', 'GROUPBY 2 @n @x', 'ADDSCORES'],
    ...['GROUPBY 1 @g REDUCE TOLIST 1 @n AS x', 'REDUCE QUANTILE 2 @n 1', 'REDUCE FIRST_VALUE 4 @g BY @n DESC AS x'],
    ...['APPLY split("a,b") AS x', 'APPLY NULL AS n', 'APPLY matched_terms() AS x', 'FILTER @n>1', 'FILTER @x'],
    ...['SORTBY 0', 'SORTBY 2 @x DESC', 'SORTBY 1 @n MAX 0', 'LIMIT 0 0', 'LIMIT 1 2', 'WITHCURSOR COUNT 9'],
    ...['REDUCE', 'LIMIT', 'AS', '-1', '99999999999999999999'],
  ];
  const logged = logLines.length;
  const pipelines = fc.sample(fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 }), 1500);
  const replies = await Promise.all(pipelines.map((words) => aggregate(words.join(' '))));
  expect(replies.filter(Array.isArray).length).toBeGreaterThan(200);
  // The server answers a fault of its own with ERR, and logs it. Search's refusals have no such code.
  expect(replies.filter(({ error }) => error?.startsWith('ERR'))).toEqual([]);
  expect(logLines.slice(logged)).toEqual([]);
});

describe('a cursor', () => {
  test('skips documents that were deleted meanwhile', async () => {
    const { call, aggregate } = await startWithRows(4);
    const [, id] = await aggregate('LOAD 1 @n WITHCURSOR COUNT 2');
    await call('DEL', 'k:2');
    expect(await call('FT.CURSOR', 'READ', 'i', id)).toEqual([[1, ['n', '3']], 0]);
  });

  test("goes once it has been idle for MAXIDLE by the server's clock", async () => {
    const { call, aggregate, clock } = await startWithRows(9);
    const [, id] = await aggregate('WITHCURSOR COUNT 1 MAXIDLE 1000');
    for (const _ of [1, 2]) {
      clock.advance(900);
      expect((await call('FT.CURSOR', 'READ', 'i', id))[1]).toBe(id);
    }
    clock.advance(1001);
    expect((await call('FT.CURSOR', 'READ', 'i', id)).error).toMatch('Cursor not found');
  });

  test('goes with its index, which has at most 128', async () => {
    const { call, aggregate } = await startWithRows(2);
    const replies = await Promise.all(Array.from({ length: 129 }, () => aggregate('WITHCURSOR COUNT 1')));
    expect(replies.filter(({ error }) => error)).toEqual([{ error: expect.stringContaining('128') }]);
    await call('FT.DROPINDEX', 'i');
    await call('FT.CREATE', 'i', 'SCHEMA', 'n', 'NUMERIC');
    expect((await call('FT.CURSOR', 'READ', 'i', replies[0][1])).error).toMatch('Cursor not found');
  });

  test('is not for a user who may not read its keys', async () => {
    const { call, aggregate } = await startWithRows(4);
    const [, id] = await aggregate('LOAD * WITHCURSOR COUNT 1');
    await call('ACL', 'SETUSER', 'other', 'on', 'nopass', '+@all', '~other:*');
    await call('AUTH', 'other', 'x');
    expect((await call('FT.CURSOR', 'READ', 'i', id)).error).toMatch('NOPERM');
  });
});

describe('COLLECT', () => {
  const collect = (words) => `REDUCE COLLECT ${words.split(' ').length} ${words} AS c`;

  test.each([
    ['FIELDS 2 @__key @n LIMIT 0 2', ['__key k:0 n 0', '__key k:1 n 1']],
    ['FIELDS 1 @n SORTBY 4 @g DESC @n ASC LIMIT 1 2', ['n 5', 'n 1']],
    ['FIELDS 1 @g DISTINCT SORTBY 2 @n DESC', ['g 0', 'g 2', 'g 1']],
    ['FIELDS 1 @g DISTINCT LIMIT 2 5', ['g 2']],
    ['FIELDS * LIMIT 0 1', ['g 0']],
    ['FIELDS 1 * LIMIT 1 1', ['g 1']],
    ['FIELDS 2 @absent @g LIMIT 0 1', ['g 0']],
  ])('%s', async (words, expected) => {
    const { aggregate } = await startWithRows(7);
    const [, [, entries]] = await aggregate(`LOAD 2 @g @absent GROUPBY 0 ${collect(words)}`);
    expect(entries.map((entry) => entry.join(' '))).toEqual(expected);
  });

  test.each([
    ['DISTINCT', 'must start with FIELDS'],
    ['FIELDS 0', 'Missing arguments'],
    ['FIELDS 2 @n', 'Missing arguments'],
    ['FIELDS 2 * @n', 'Unknown argument `@n`'],
    ['FIELDS 1 @other', 'not present in document or pipeline'],
    ['FIELDS * LIMIT 0 -1', 'LIMIT needs two numeric arguments'],
  ])('refuses %s', async (words, error) => {
    const { aggregate } = await startWithRows(1);
    expect((await aggregate(`GROUPBY 0 ${collect(words)}`)).error).toMatch(error);
  });

  test('gives maps in RESP3', async () => {
    const { port } = await startWithRows(1);
    const client = await createClient({ socket: { host: '127.0.0.1', port }, RESP: 3 }).connect();
    const reply = await client.sendCommand(`FT.AGGREGATE i * GROUPBY 0 ${collect('FIELDS 1 @n')}`.split(' '));
    await client.close();
    expect(reply.results[0].extra_attributes.c).toEqual([{ n: '0' }]);
  });
});
