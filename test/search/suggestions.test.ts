import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

const utf8 = (text) => Buffer.from(text).toString('latin1');

test('a list of many chunks agrees with a plain map, before and after DUMP', async () => {
  const { call } = await startTestServer();
  const words = fc.string({ unit: fc.constantFrom(...'abAB'), minLength: 1, maxLength: 5 });
  const model = new Map();
  const writes = fc.sample(fc.tuple(words, fc.nat(2)), 1500).map(([word, action], n) => {
    if (action === 0) model.delete(word);
    else model.set(word, String(n).padEnd(200));
    return action === 0 ? call('FT.SUGDEL', 's', word) : call('FT.SUGADD', 's', word, 1, 'PAYLOAD', model.get(word));
  });
  await Promise.all(writes);
  await call('RESTORE', 'copy', 0, await call('DUMP', 's'));
  for (const key of ['s', 'copy']) {
    expect(await call('FT.SUGLEN', key)).toBe(model.size);
    for (const prefix of ['', 'a', 'Ba', 'bbb']) {
      const reply = await call('FT.SUGGET', key, prefix, 'MAX', 10_000, 'WITHPAYLOADS');
      const found = reply.flatMap((word, i) => (i % 2 ? [] : [[word, reply[i + 1]]]));
      const expected = [...model].filter(([word]) => word.toLowerCase().startsWith(prefix.toLowerCase()));
      expect(found.sort()).toEqual(expected.sort());
    }
  }
  await Promise.all([...model.keys()].map((word) => call('FT.SUGDEL', 's', word)));
  expect(await call('EXISTS', 's')).toBe(0);
});

test('a prefix is matched letter by letter, and FUZZY allows one edit', async () => {
  const { call } = await startTestServer();
  await call('FT.SUGADD', 's', utf8('Über'), 1);
  expect(await call('FT.SUGGET', 's', utf8('übe'), 'WITHSCORES')).toEqual([utf8('Über'), '0.7071067690849304']);
  for (const prefix of ['ube', 'ber', 'xüb']) {
    expect(await call('FT.SUGGET', 's', utf8(prefix), 'FUZZY')).toEqual([utf8('Über')]);
  }
  expect(await call('FT.SUGGET', 's', 'uba', 'FUZZY')).toEqual([]);
});

test('a refused suggestion leaves no key, and an added one fails a watching transaction', async () => {
  const { call } = await startTestServer();
  expect((await call('FT.SUGADD', 's', 'x'.repeat(4097), 1)).error).toMatch('at most 4096 bytes');
  expect(await call('EXISTS', 's')).toBe(0);
  await call('FT.SUGADD', 's', 'a', 1);
  await Promise.all([call('WATCH', 's'), call('FT.SUGADD', 's', 'b', 1), call('MULTI')]);
  expect(await call('EXEC')).toBe(null);
});

test.each([
  ['an RDB file', {}, ['SAVE']],
  ['the append-only file', { appendonly: 'yes' }, ['PING']],
])('dictionaries come back from %s', async (_, settings, lastCommand) => {
  const first = await startTestServer(settings);
  await first.call('FT.DICTADD', 'd', 'quark', 'Boson', 'muon');
  await first.call('FT.DICTDEL', 'd', 'muon');
  await first.call(...lastCommand);
  await first.server.stop();
  const { call } = await startTestServer({ ...settings, dir: first.engine.config.values.dir });
  expect(await call('FT.DICTDUMP', 'd')).toEqual(['Boson', 'quark']);
});

test('a spelling check keeps to the field that the query names', async () => {
  const { call } = await startTestServer();
  await call('FT.CREATE', 'i', 'SCHEMA', 'a', 'TEXT', 'b', 'TEXT');
  await call('HSET', 'k', 'a', 'candle', 'b', 'handle');
  expect(await call('FT.SPELLCHECK', 'i', '@a:handle')).toEqual([['TERM', 'handle', [['1', 'candle']]]]);
});
