import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { DataFileError, loadRdbSync } from '../../src/persistence/load.ts';
import { startTestServer } from '../support/test-server.ts';

const WORDS = ['ash', 'aspen', 'elm', 'fir', 'oak', 'yew'];
const TAGS = ['red', 'green', 'blue'];
/** A query's timeout follows the real clock. */
const UNTIMED = { 'search-timeout': 0 };

function chance() {
  const random = new Random(Number(process.env.SEED ?? 1));
  const below = (count) => random.below(count);
  return { below, pick: (items) => items[below(items.length)] };
}

/** A query in dialect 2, and a test of a hash's fields that means the same. */
function randomQuery(dice, depth) {
  const { below, pick } = dice;
  const [word, other, tag, min] = [pick(WORDS), pick(WORDS), pick(TAGS), below(20)];
  const wordsOf = ({ t }) => t?.split(' ') ?? [];
  if (depth === 0 || below(3) === 0) {
    return pick([
      [word, (hash) => wordsOf(hash).includes(word)],
      ['as*', (hash) => wordsOf(hash).some((each) => each.startsWith('as'))],
      [`"${word} ${other}"`, ({ t }) => ` ${t} `.includes(` ${word} ${other} `)],
      [`@g:{${tag}}`, ({ g }) => g?.split(',').includes(tag) ?? false],
      [`@n:[(${min} ${min + 5}]`, ({ n }) => Number(n) > min && Number(n) <= min + 5],
      ['ismissing(@g)', ({ g }) => g === undefined],
    ]);
  }
  const parts = Array.from({ length: pick([2, 2, 3, 10]) }, () => randomQuery(dice, depth - 1));
  const join = (operator) => `(${parts.map(([text]) => text).join(operator)})`;
  return pick([
    [join(' '), (hash) => parts.every(([, matches]) => matches(hash))],
    [join(' | '), (hash) => parts.some(([, matches]) => matches(hash))],
    [`-(${parts[0][0]})`, (hash) => !parts[0][1](hash)],
  ]);
}

function randomWrite({ below, pick }) {
  const key = () => `${pick(['in', 'in', 'in', 'out'])}:${below(12)}`;
  const text = Array.from({ length: 1 + below(5) }, () => pick(WORDS)).join(' ');
  return pick([
    ...Array(3).fill(['HSET', key(), 't', text, 'g', `${pick(TAGS)},${pick(TAGS)}`, 'n', below(25)]),
    ['HSET', key(), 't', text],
    ['HSET', key(), 'n', pick(['bad', 3])],
    ['HINCRBY', key(), 'n', 2],
    ['HDEL', key(), pick(['t', 'g', 'n'])],
    ['PEXPIRE', key(), 1 + below(300)],
    ['HPEXPIRE', key(), 1 + below(300), 'FIELDS', 1, pick(['t', 'g', 'n'])],
    [pick(['DEL', 'PERSIST']), key()],
    ['RENAME', key(), key()],
    ['COPY', key(), key(), 'REPLACE'],
    pick([
      ['SET', key(), 'text', 'PX', 50],
      ['MOVE', key(), 1],
    ]),
    ['EVAL', "redis.call('RESTORE', KEYS[2], 90, redis.call('DUMP', KEYS[1]), 'REPLACE')", 2, key(), key()],
  ]);
}

test('an index answers as a scan of the keys does, after random writes, expiries and restarts', async () => {
  const dice = chance();
  let server = await startTestServer(UNTIMED);
  await server.call(...'FT.CREATE i PREFIX 1 in: SCHEMA t TEXT NOSTEM g TAG INDEXMISSING n NUMERIC'.split(' '));
  let hits = 0;
  for (let round = 1; round <= 60; round++) {
    const { call, clock, engine } = server;
    engine.upkeep.expiresActively = round % 2 === 0;
    await Promise.all(Array.from({ length: 25 }, () => call(...randomWrite(dice))));
    clock.advance(dice.below(150));
    // The queries come first, so that the scan does not expire keys for them.
    const queries = Array.from({ length: 10 }, () => randomQuery(dice, 2));
    const replies = await Promise.all(
      queries.map(([text]) => call('FT.SEARCH', 'i', text, 'NOCONTENT', 'LIMIT', 0, 99, 'DIALECT', 2)),
    );
    const keys = (await call('KEYS', 'in:*')).sort();
    const contents = await Promise.all(keys.map((key) => call('HGETALL', key)));
    const hashes = contents.map(
      (flat) =>
        flat.length > 0 && Object.fromEntries(flat.flatMap((each, at) => (at % 2 ? [] : [[each, flat[at + 1]]]))),
    );
    for (const [at, [text, matches]] of queries.entries()) {
      const expected = keys.filter((_, index) => hashes[index] && hashes[index].n !== 'bad' && matches(hashes[index]));
      expect(replies[at].slice(1).sort(), `round ${round}: ${text}`).toEqual(expected);
      hits += expected.length;
    }
    if (round % 20 > 0) continue;
    await call('SAVE');
    await server.server.stop();
    server = await startTestServer({ ...UNTIMED, dir: engine.config.values.dir });
  }
  expect(hits).toBeGreaterThan(500);
}, 60_000);

test('any query gets an answer or an error of its own', async () => {
  const { below, pick } = chance();
  const { call } = await startTestServer(UNTIMED);
  const schema =
    't TEXT PHONETIC dm:en g TAG n NUMERIC INDEXMISSING p GEO s GEOSHAPE v VECTOR FLAT 6 TYPE INT8 DIM 2 DISTANCE_METRIC COSINE';
  await call(...`FT.CREATE i SCHEMA ${schema}`.split(' '));
  await call('HSET', 'k', 't', 'old oak trees', 'g', 'oak', 'n', 1, 'p', '1,1', 's', 'POINT(1 1)', 'v', 'ab');
  const pieces = [
    ...'(){}[]|-~:;*%"\'\\$@<>=!,\0\xff ',
    ...[
      'oak',
      'the',
      '1',
      '1e999',
      '-inf',
      '$x',
      '$q',
      '@t:',
      '@g:{',
      '@n:[',
      '@n>',
      '@p:[1 1 ',
      'km]',
      "w'",
      'ismissing(@n)',
    ],
    ...[
      '@s:[WITHIN ',
      '@v:[VECTOR_RANGE 1 $q]',
      '=>[KNN 1 @v $q]',
      '=>{$weight:2}',
      '=>{$slop:',
      '@g:{oak}',
      '@n:[0 2]',
      '%oak%',
    ],
  ];
  const queries = Array.from({ length: 3000 }, () =>
    Array.from({ length: 1 + below(6) }, () => pick(pieces)).join(pick(['', ' '])),
  );
  const replies = await Promise.all(
    queries.map((query) =>
      call(
        pick(['FT.SEARCH', 'FT.EXPLAINCLI']),
        'i',
        query,
        'HIGHLIGHT',
        'PARAMS',
        4,
        'x',
        '',
        'q',
        'ab',
        'DIALECT',
        1 + below(4),
      ),
    ),
  );
  expect(queries.filter((_, at) => /internal error/.test(replies[at].error))).toEqual([]);
  expect(replies.filter(Array.isArray).length).toBeGreaterThan(300);
  expect(replies.filter(({ error }) => /^Syntax error at offset \d/.test(error)).length).toBeGreaterThan(300);
}, 60_000);

test('a damaged definition in a file loads or is refused, and then changes nothing', async () => {
  const { below } = chance();
  const { call, engine } = await startTestServer({ rdbchecksum: 'no' });
  const file = readFileSync('compat/modules/files/search.rdb');
  const [start, end] = [file.indexOf('\xf7\x81', 0, 'latin1'), file.indexOf('\xfe\x00\xfb', 0, 'latin1')];
  loadRdbSync(engine, [file], { name: 'file' });
  const keys = await call('DBSIZE');
  let refused = 0;
  for (let round = 0; round < 300; round++) {
    const damaged = Buffer.from(file);
    damaged[start + below(end - start)] = below(2) ? below(8) : below(256);
    const before = await call('FT._LIST');
    try {
      loadRdbSync(engine, [damaged], { name: 'file' });
    } catch (error) {
      expect(error).toBeInstanceOf(DataFileError);
      expect(await call('FT._LIST')).toEqual(before);
      refused++;
    }
    // The server's own tick comes by the real clock, and so in any round. This one comes in every round.
    engine.hooks.tick.run();
    expect(await call('DBSIZE')).toBe(keys);
    for (const name of await call('FT._LIST')) expect((await call('FT.SEARCH', name, '*')).error).toBeUndefined();
  }
  expect(refused).toBeGreaterThan(50);
}, 60_000);
