import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from 'redis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { startPair, untilInStep } from '../replication/support.ts';
import { temporaryFolder } from '../support/program.ts';
import { startTestServer } from '../support/test-server.ts';
import { packAll, times } from '../types/shapes.ts';

const FILE = 'compat/modules/files/time-series';
const DEBUGGABLE = { 'enable-debug-command': 'yes' };

/** `run` sends lines of words, and returns the last reply. */
const withRun = (server) => ({
  ...server,
  run: async (...lines) => (await Promise.all(lines.map((line) => server.call(...line.split(' '))))).at(-1),
});
const start = async (settings) => withRun(await startTestServer({ ...DEBUGGABLE, ...settings }));
const pairsOf = (reply) => reply.map(([time, value]) => [Number(time), Number(value)]);

function seeded() {
  const random = new Random(Number(process.env.SEED ?? 1));
  const below = (count) => random.below(count);
  return { below, pick: (items) => items[below(items.length)] };
}

test('node-redis works unmodified', async () => {
  const { port } = await start();
  const client = await createClient({ url: `redis://127.0.0.1:${port}` }).connect();
  onTestFinished(() => client.destroy());
  await client.ts.create('raw', { RETENTION: 1000, LABELS: { room: 'attic' } });
  await client.ts.create('sums');
  await client.ts.createRule('raw', 'sums', 'SUM', 10);
  await client.ts.mAdd([1, 2].map((timestamp) => ({ key: 'raw', timestamp, value: 0.25 })));
  await client.ts.incrBy('raw', 2, { TIMESTAMP: 11 });
  expect(await client.ts.range('sums', '-', '+')).toEqual([{ timestamp: 0, value: 0.5 }]);
  expect(await client.ts.get('raw')).toEqual({ timestamp: 11, value: 2.25 });
  expect(await client.ts.queryIndex('room=attic')).toEqual(['raw']);
  expect((await client.ts.mRange(2, 2, 'room=attic')).raw).toMatchObject([{ timestamp: 2, value: 0.25 }]);
  expect(await client.ts.info('raw')).toMatchObject({ totalSamples: 3, retentionTime: 1000 });
});

describe("Redis's file", () => {
  /** Each key's record. Redis leaves rubbish after the last sample of an uncompressed chunk, where Respite has zeros. */
  function recordsOf(path) {
    const text = readFileSync(path, 'latin1').slice(0, -9).replace('\x20\x40cellar', '\x20\x40\0\0\0\0\0\0');
    // A record opens with its type, and its key's length and name. The id of its module follows.
    const records = text.replace(/\xfc.{8}(?=..uncompressed)/s, '').split(/(?=..(?<![a-z:])[a-z:]{5,}\x81)/s);
    return records.slice(1).sort();
  }
  const real = recordsOf(`${FILE}.rdb`);

  test('loads whole, is written back byte for byte, and its rules go on', async () => {
    const dir = temporaryFolder();
    copyFileSync(`${FILE}.rdb`, join(dir, 'dump.rdb'));
    const { run } = await start({ dir, rdbcompression: 'no' });
    await run('SAVE');
    expect(real).toHaveLength(11);
    expect(recordsOf(join(dir, 'dump.rdb'))).toEqual(real);
    expect(await run('TS.QUERYINDEX room=(attic,cellar)')).toEqual(['compressed', 'uncompressed']);
    expect(await run('TS.ADD source 25 1', 'TS.GET source:avg')).toEqual([10, '7']);
  });

  test('is what its commands make here too', async () => {
    const { run, engine } = await start();
    await run(...readFileSync(`${FILE}.txt`, 'utf8').trim().split('\n'));
    expect(recordsOf(join(engine.config.values.dir, 'dump.rdb'))).toEqual(real);
  });
});

test.each(['COMPRESSED', 'UNCOMPRESSED'])('%s samples and their rule follow a model', async (encoding) => {
  const { run, client } = await start();
  const { below, pick } = seeded();
  await run(`TS.CREATE s ENCODING ${encoding} CHUNK_SIZE 48 DUPLICATE_POLICY LAST`, 'TS.CREATE d');
  await run('TS.CREATERULE s d AGGREGATION max 10 3');
  const model = new Map();
  let newest = 0;
  for (let round = 0; round < 30; round++) {
    const lines = times(20, () => {
      const time = pick([
        newest,
        newest + below(9),
        newest + 2 ** below(36),
        below(200),
        Math.max(0, newest - below(30)),
      ]);
      newest = Math.max(newest, time);
      if (below(8) === 0) {
        const to = time + below(40);
        for (const each of model.keys()) if (each >= time && each <= to) model.delete(each);
        return `TS.DEL s ${time} ${to}`;
      }
      model.set(time, pick([1, 1 + 2 ** -52, below(9), (below(1000) - 500) / 7, 10 ** (below(600) - 300)]));
      return `TS.ADD s ${time} ${model.get(time)}`;
    });
    await run(...lines);
    if (round % 10 === 0) await packAll(client);
    if (round % 10 === 5) await run('DEBUG RELOAD');
    const samples = [...model].sort(([a], [b]) => a - b);
    const maxima = new Map();
    for (const [time, value] of samples) {
      const bucket = Math.max(0, Math.floor((time - 3) / 10) * 10 + 3);
      maxima.set(bucket, Math.max(maxima.get(bucket) ?? -Infinity, value));
    }
    expect(pairsOf(await run('TS.RANGE s - +'))).toEqual(samples);
    expect(pairsOf(await run('TS.REVRANGE s - +'))).toEqual(samples.toReversed());
    expect(pairsOf(await run('TS.RANGE d - + LATEST'))).toEqual([...maxima]);
    expect(pairsOf(await run('TS.RANGE d - +'))).toEqual([...maxima].slice(0, -1));
  }
});

test.each([
  'LABELS room attic',
  'ENCODING UNCOMPRESSED',
  'CHUNK_SIZE 128 RETENTION 1000',
  'CHUNK_SIZE 1048576 DUPLICATE_POLICY LAST IGNORE 5 100',
])('a series with %s takes samples alike whether it is packed or open', async (settings) => {
  const [packed, open] = [await start(), await start()];
  const { below, pick } = seeded();
  const keys = times(300, (index) => `s${index}`);
  const both = async (lines) => {
    const send = ({ call }) => Promise.all(lines.map((line) => call(...line.split(' ')).catch(String)));
    return [await send(packed), await send(open)];
  };
  await both([`TS.CREATE s ${settings}`]);
  let newest = 2n ** 53n - 2n ** 38n;
  for (let round = 0; round < 12; round++) {
    await packed.run(...keys.map((key) => `SADD ${key} ${round}`));
    const lines = times(25, (index) => {
      newest += BigInt(index < 20 ? 6 + below(2 ** below(31)) * 40 : below(8));
      const value = pick([1, below(9), (below(1000) - 500) / 7, 10 ** (below(600) - 300)]);
      return `${pick(['TS.ADD', 'TS.MADD'])} s ${newest} ${value}`;
    });
    const [replies, expected] = await both([...lines, 'TS.RANGE s - +', 'TS.GET s']);
    expect(replies).toEqual(expected);
  }
});

test('a packed series keeps its settings and the open buckets of its rules', async () => {
  const { run, client } = await start();
  await run('TS.CREATE s RETENTION 70000 DUPLICATE_POLICY SUM IGNORE 300 0.5 LABELS a b', 'TS.CREATE d');
  const before = await run('TS.CREATERULE s d AGGREGATION avg 10 1', 'TS.MADD s 1 1 s 2 2.5', 'TS.INFO s');
  await packAll(client);
  expect((await run('TS.INFO s')).slice(4)).toEqual(before.slice(4));
  expect(await run('TS.MADD s 2 1.5 s 3 7 s 11 0', 'TS.RANGE d - +')).toEqual([[1, '4']]);
  expect(pairsOf(await run('TS.RANGE s 2 2'))).toEqual([[2, 4]]);
});

test('timestamps beyond 2^53 are exact', async () => {
  const { run } = await start();
  const script = (line) => run(`EVAL return(#redis.call(unpack(ARGV))) 0 ${line}`);
  await run('TS.CREATE s', 'TS.MADD s 1700000000000000001 1 s 1700000000000000002 2 s 1700000000000000004 4');
  await run('DEBUG RELOAD');
  expect(await script('TS.RANGE s 1700000000000000002 1700000000000000003')).toBe(1);
  expect((await run('TS.RANGE s - + AGGREGATION sum 3')).map(([, value]) => value)).toEqual(['3', '4']);
});

test('a replica gets the times that the clock gave, and the same rules', async () => {
  const { primary, replica } = await startPair(DEBUGGABLE, DEBUGGABLE);
  const [writer, reader] = [withRun(primary), withRun(replica)];
  primary.clock.advance(5000);
  const now = await writer.run('TS.CREATE s', 'TS.CREATE d', 'TS.CREATERULE s d AGGREGATION sum 1', 'TS.ADD s * 1');
  expect(now).toBe(primary.clock.now());
  for (const line of ['TS.MADD s * 2 s * 9', 'TS.INCRBY s 1', 'RENAME d e', 'TS.DECRBY s 7 TIMESTAMP *']) {
    primary.clock.advance(1);
    await writer.run(line);
  }
  await untilInStep(primary, replica);
  const expected = [0, 1, 2, 4].map((offset, index) => [now + offset, ['1', '2', '3', '-4'][index]]);
  expect(await reader.run('TS.RANGE s - +')).toEqual(expected);
  expect(await reader.run('TS.RANGE e - + LATEST')).toEqual(expected);
});

test('the label index follows every way in which a key comes and goes', async () => {
  const { run, call, client } = await start();
  const after = (...lines) => run(...lines, 'TS.QUERYINDEX x=y');
  expect(await after('TS.CREATE a LABELS x y', 'SET text v')).toEqual(['a']);
  const payload = await run('DUMP a');
  await call('RESTORE', 'b', 0, payload);
  await call('RESTORE', 'text', 0, payload, 'REPLACE');
  await packAll(client);
  expect(await after('COPY a c', 'RENAME a d')).toEqual(['b', 'c', 'd', 'text']);
  expect(await after('MOVE b 1', 'TS.ALTER c LABELS x z', 'DEL text', 'TS.CREATE e')).toEqual(['d']);
  expect(await after('TS.ALTER e LABELS x y', 'TS.ALTER e LABELS x y')).toEqual(['d', 'e']);
  expect(await after('SWAPDB 0 1')).toEqual(['b']);
  expect(await after('DEBUG RELOAD', 'SELECT 1')).toEqual(['d', 'e']);
  expect(await after(...times(4200, () => 'TS.ALTER c LABELS x y'))).toEqual(['c', 'd', 'e']);
  expect(await after('FLUSHALL')).toEqual([]);
});

test('a rule ends when a key is restored, expires or is replaced by its partner', async () => {
  const { run, call, clock } = await start();
  const link = () => run('FLUSHALL', 'TS.CREATE s', 'TS.CREATE d', 'TS.CREATERULE s d AGGREGATION sum 10');
  const compacted = () => run('TS.MADD s 1 1 s 11 1', 'TS.RANGE d - + LATEST');
  for (const key of ['s', 'd']) {
    await link();
    await call('RESTORE', key, 0, await call('DUMP', key), 'REPLACE');
    expect(await compacted()).toEqual([]);
  }
  await link();
  await run('PEXPIRE d 1');
  clock.advance(2);
  await run('TS.CREATE d');
  expect(await compacted()).toEqual([]);
  await link();
  await run('RENAME s d', 'TS.CREATE s');
  expect(await run('TS.CREATERULE s d AGGREGATION sum 10')).toBe('OK');
  expect(await compacted()).toHaveLength(2);
});

test('first and last are the oldest and the newest in either direction', async () => {
  const { run } = await start();
  await run('TS.CREATE s', 'TS.MADD s 12 1 s 15 3 s 16 nan s 31 9 s 35 2');
  const expected = [
    [10, '1', '3'],
    [20, 'NaN', '3'],
    [30, '9', '2'],
  ];
  expect(await run('TS.RANGE s - + AGGREGATION first,last 10 EMPTY')).toEqual(expected);
  expect(await run('TS.REVRANGE s - + AGGREGATION first,last 10 EMPTY')).toEqual(expected.toReversed());
});

test('sizes have bounds', async () => {
  const { run } = await start();
  await run('TS.CREATE s', 'TS.MADD s 0 1 s 9223372036854775807 1');
  expect((await run('TS.RANGE s - + AGGREGATION sum 1 EMPTY')).error).toMatch(/more than 1000000 buckets/);
  expect(await run('TS.RANGE s - + COUNT 3 AGGREGATION sum 1 EMPTY')).toHaveLength(3);
  expect((await run(`TS.ADD big 1 1 LABELS a ${'x'.repeat(2 ** 20)}`)).error).toMatch(/labels take more than/);
  expect(await run('EXISTS big')).toBe(0);
  expect((await run(`TS.QUERYINDEX${' a=b'.repeat(1025)}`)).error).toMatch(/more than 1024 filters/);
});

test.each(['COMPRESSED', 'UNCOMPRESSED'])('a damaged %s payload is refused, or is a sound series', async (encoding) => {
  const { run, call, engine, logLines } = await start({ rdbcompression: 'no' });
  const { below } = seeded();
  await run('DEBUG SET-SKIP-CHECKSUM-VALIDATION 1', `TS.CREATE s ENCODING ${encoding} CHUNK_SIZE 48 LABELS a b`);
  await run(...times(12, (index) => `TS.ADD s ${index ** 5} ${index / 3}`));
  const [payload, logged] = [await run('DUMP s'), logLines.length];
  let refused = 0;
  for (let round = 0; round < 300; round++) {
    const damaged = Buffer.from(payload, 'latin1');
    damaged[10 + below(damaged.length - 20)] = below(256);
    const reply = await call('RESTORE', 'r', 0, damaged);
    if (reply.error) {
      refused++;
      expect([reply.error, engine.keyspace.keys]).toEqual(['ERR Bad data format', 1]);
      continue;
    }
    const samples = await run('TS.RANGE r - +');
    expect(await run('TS.REVRANGE r - +')).toEqual(samples.toReversed());
    expect(await call('RESTORE', 'r', 0, await run('DUMP r'), 'REPLACE')).toBe('OK');
    await run('DEL r');
  }
  expect(refused).toBeGreaterThan(20);
  expect(logLines.slice(logged)).toEqual([]);
});

test('random options get an answer or a clear error', async () => {
  const { run, logLines } = await start();
  const { below, pick } = seeded();
  const starts = [
    ...['TS.ADD s 7 1', 'TS.ADD n 7 1', 'TS.INCRBY s 1', 'TS.ALTER s', 'TS.CREATERULE s d', 'TS.RANGE s 2 50'],
    ...['TS.REVRANGE s 0 99', 'TS.MRANGE 1 60', 'TS.MGET', 'TS.QUERYINDEX', 'TS.DEL s', 'DEL n'],
  ];
  const words = [
    ...['RETENTION', 'ENCODING', 'CHUNK_SIZE', 'ON_DUPLICATE', 'IGNORE', 'LABELS', 'TIMESTAMP', 'LATEST', 'COUNT'],
    ...['FILTER_BY_TS', 'FILTER_BY_VALUE', 'ALIGN', 'AGGREGATION', 'AGGREGATION twa,last 3 EMPTY', 'BUCKETTIMESTAMP'],
    ...['SELECTED_LABELS', 'FILTER', 'FILTER a=b', 'GROUPBY', 'GROUPBY a REDUCE', 'sum', 'a=(', '!=', '=', '-', '+'],
    ...['0', '-1', '48', 'nan', '9223372036854775807'],
  ];
  await run('TS.ADD s 1 1 LABELS a b', 'TS.ADD s 30 2', 'TS.CREATE d');
  const logged = logLines.length;
  for (let round = 0; round < 1500; round++) {
    const line = [pick(starts), ...times(below(5), () => pick(words))].join(' ');
    expect((await run(line)).error ?? 'TSDB', line).toMatch(/TSDB|wrong number of arguments/);
  }
  expect(logLines.slice(logged)).toEqual([]);
});
