import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

async function start(settings = {}) {
  const { call } = await startTestServer(settings);
  return { call, send: (line) => call(...line.split(' ')) };
}

test('FT.CONFIG reads, describes and sets parameters under their older names', async () => {
  const { send } = await start();
  const all = Object.fromEntries(await send('FT.CONFIG GET *'));
  expect(all).toMatchObject({ EXTLOAD: null, NOGC: 'false', MINPREFIX: '2', FORK_GC_RUN_INTERVAL: '30' });
  for (const line of ['timeout 42', '_NUMERIC_COMPRESS true']) expect(await send(`FT.CONFIG SET ${line}`)).toBe('OK');
  expect(await send('CONFIG GET search-_numeric-compress')).toEqual(['search-_numeric-compress', 'yes']);
  expect(await send('FT.CONFIG HELP TIMEOUT')).toEqual([['TIMEOUT', 'Description', expect.any(String), 'Value', '42']]);
  expect(await send('FT.CONFIG SET NOGC true')).toEqual({ error: 'Not modifiable at runtime' });
});

test('parameters choose which words are stemmed and sounded, and how far apart the items of an array stand', async () => {
  const count = async (settings, query) => {
    const { call, send } = await start(settings);
    await send('FT.CREATE i ON JSON SCHEMA $[*] AS t TEXT PHONETIC dm:en');
    await send('JSON.SET k $ ["boats","steven"]');
    return (await call('FT.SEARCH', 'i', query, 'NOCONTENT'))[0];
  };
  expect([await count({}, 'boat'), await count({ 'search-min-stem-len': 6 }, 'boat')]).toEqual([1, 0]);
  expect([await count({}, 'stephen'), await count({ 'search-min-phonetic-term-len': 7 }, 'stephen')]).toEqual([1, 0]);
  const phrase = '"boats steven"';
  expect([await count({}, phrase), await count({ 'search-multi-text-slop': 0 }, phrase)]).toEqual([0, 1]);
});

test('BM25STD.TANH divides by the factor of the query, or else of the server', async () => {
  const { send } = await start({ 'search-bm25std-tanh-factor': 2 });
  for (const line of ['FT.CREATE i SCHEMA t TEXT', 'HSET a t oak', 'HSET b t elm']) await send(line);
  const score = async (scorer) => Number((await send(`FT.SEARCH i oak WITHSCORES SCORER ${scorer}`))[2]);
  const plain = await score('BM25STD');
  expect(await score('BM25STD.TANH')).toBeCloseTo(Math.tanh(plain / 2), 12);
  expect(await score('BM25STD.TANH BM25STD_TANH_FACTOR 12')).toBeCloseTo(Math.tanh(plain / 12), 12);
});

test('an index has at most search-index-cursor-limit cursors', async () => {
  const { send } = await start({ 'search-index-cursor-limit': 1 });
  for (const line of ['FT.CREATE i SCHEMA t TEXT', 'HSET a t oak', 'HSET b t elm']) await send(line);
  expect(await send('FT.AGGREGATE i * WITHOUTCOUNT WITHCURSOR COUNT 1')).toHaveLength(2);
  expect((await send('FT.AGGREGATE i * WITHCURSOR COUNT 1')).error).toMatch('INDEX_CURSOR_LIMIT of 1');
});

test('INFO counts indexes under search, modules and everything, on a server that has search', async () => {
  const { send } = await start();
  expect(await send('INFO search')).toMatch('search_version:8.0.2\r\nsearch_number_of_indexes:0\r\n');
  for (const line of ['FT.CREATE i SCHEMA n NUMERIC', 'HSET a n bad']) await send(line);
  for (const section of ['search', 'modules', 'everything']) {
    expect(await send(`INFO ${section}`)).toMatch(/number_of_indexes:1\r.*indexing_failures:1\r/s);
  }
  for (const line of ['INFO', 'INFO all']) expect(await send(line)).not.toMatch('search_');
  expect(await (await start({ modules: 'json' })).send('INFO everything')).not.toMatch(/search/i);
});

test('search-default-scorer scores a query that names no scorer', async () => {
  const { send } = await start({ 'search-default-scorer': 'DOCSCORE' });
  for (const line of ['FT.CREATE i SCORE 0.25 SCHEMA t TEXT', 'HSET a t oak']) await send(line);
  expect(await send('FT.SEARCH i oak WITHSCORES NOCONTENT')).toEqual([1, 'a', '0.25']);
  expect((await send('CONFIG SET search-default-scorer BEST')).error).toMatch('must be one of the following');
});
