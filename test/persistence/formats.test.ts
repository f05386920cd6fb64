import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DATASET, EXACT_PROBES, PROBES } from '../../compat/crossing/dataset.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { DataFileError, loadRdb, loadRdbSync } from '../../src/persistence/load.ts';
import { takeSnapshotSync } from '../../src/persistence/snapshot.ts';
import { Crc64 } from '../../src/rdb/crc64.ts';
import { Compressor, decompress } from '../../src/rdb/lzf.ts';
import { temporaryFolder } from '../support/program.ts';
import { bytes, sample, startWithFolder, withChecksum } from './support.ts';

// What Redis 8.0 answers to DEBUG DIGEST after loading the samples.
const DIGEST = 'd8a5b61eeee037e77c6c10a923cdb93cce569d9b';

const ask = (server, requests) => Promise.all(requests.map((words) => server.call(...words)));
const text = (content) => bytes(content.length, content);
const oldFile = (...records) => bytes('REDIS0004', 254, 0, ...records, 255);

function ziplist(...contents) {
  const items = [];
  for (const content of contents) items.push(bytes(items.at(-1)?.length ?? 0, content));
  const whole = bytes(Buffer.alloc(10), ...items, 255);
  whole.writeUInt32LE(whole.length, 0);
  whole.writeUInt32LE(whole.length - 1 - items.at(-1).length, 4);
  whole.writeUInt16LE(items.length, 8);
  return bytes(0x40 | (whole.length >> 8), whole.length & 255, whole);
}

test('a reload changes no answer', async () => {
  const server = await startWithFolder();
  await ask(server, DATASET);
  const probes = [
    ...PROBES,
    ...EXACT_PROBES,
    ['XPENDING', 'stream', 'readers', '-', '+', 9],
    ['XINFO', 'CONSUMERS', 'stream', 'idle'],
  ];
  const answers = await ask(server, probes);
  expect(await server.call('DEBUG', 'RELOAD')).toBe('OK');
  expect(await ask(server, probes)).toEqual(answers);
  expect(await server.digest()).toBe(DIGEST);
});

test('a file loads however it is cut into chunks, and what follows it is handed back', async () => {
  const server = await startWithFolder();
  const rdb = sample('redis-8.0');
  const whole = bytes(rdb, 'after');
  for (const size of [1, 7, 1000, whole.length]) {
    const chunks = Array.from({ length: Math.ceil(whole.length / size) }, (_, n) =>
      whole.subarray(n * size, (n + 1) * size),
    );
    const result = await loadRdb(server.engine, chunks, { name: 'test' });
    expect(result.bytes).toBe(rdb.length);
    expect(result.rest).toEqual(whole.subarray(rdb.length, Math.ceil(rdb.length / size) * size));
    expect(result.aux.get('redis-bits')).toBe('64');
    expect(await server.digest()).toBe(DIGEST);
  }
});

test('idle times and frequencies are kept under their policies, and expired keys are not', async () => {
  const { call, clock, info } = await startWithFolder({ 'maxmemory-policy': 'allkeys-lru' });
  await call('SET', 'k', 'v');
  await call('DEBUG', 'SET-ACTIVE-EXPIRE', 0);
  await call('SET', 'brief', 'v', 'PX', 1);
  clock.advance(90_000);
  await call('DEBUG', 'RELOAD');
  expect(await call('OBJECT', 'IDLETIME', 'k')).toBe(90);
  expect(await info()).toMatchObject({ rdb_last_load_keys_loaded: '1', rdb_last_load_keys_expired: '1' });
  await call('CONFIG', 'SET', 'maxmemory-policy', 'allkeys-lfu');
  await call('RESTORE', 'often', 0, await call('DUMP', 'k'), 'FREQ', 77);
  await call('DEBUG', 'RELOAD');
  expect(await call('OBJECT', 'FREQ', 'often')).toBe(77);
});

describe('the encodings of Redis 2.6 to 6.2', () => {
  const numbers = [bytes(0xf1), bytes(0xfd), bytes(0xfe, 0x80), bytes(0xc0, 0, 1), bytes(0xf0, 0, 0, 0x80)];
  const wide = [bytes(0xd0, 0, 0, 0, 1), bytes(0xe0, '\xff'.repeat(7), 0x7f), bytes(0x40, 70, 'x'.repeat(70))];
  const RANGE = ['LRANGE', 'k', 0, -1];
  const SCORES = ['ZRANGE', 'k', 0, -1, 'WITHSCORES'];
  const id = bytes(Buffer.alloc(7), 5, Buffer.alloc(7), 1);
  const node = bytes(
    '\x1d\0\0\0\x0a\0',
    '\x01\x01\0\x01\x01\x01\x81f\x02\0\x01',
    '\x02\x01\0\x01\0\x01\x81v\x02\x04\x01',
    255,
  );
  const time = bytes(9, Buffer.alloc(7));
  const stream = bytes(1, text(id), text(node), 1, 5, 1, 1, text('g'), 5, 1, 1, id, time, 3, 1, text('c'), time, 1, id);

  test.each([
    ['a linked list', 1, bytes(2, text('a'), 0xc0, 0xfe), RANGE, ['a', '-2']],
    ['a ziplist', 10, ziplist(...numbers), RANGE, ['0', '12', '-128', '256', '-8388608']],
    [
      'a list of ziplists',
      14,
      bytes(2, ziplist(text('a')), ziplist(...wide)),
      RANGE,
      ['a', '16777216', '9223372036854775807', 'x'.repeat(70)],
    ],
    [
      'scores as text',
      3,
      bytes(3, text('a'), text('1.5'), text('b'), 254, text('c'), 255),
      SCORES,
      ['c', '-inf', 'a', '1.5', 'b', 'inf'],
    ],
    [
      'scores in a ziplist',
      12,
      ziplist(text('a'), bytes(0xf2), text('b'), text('2.5')),
      SCORES,
      ['a', '1', 'b', '2.5'],
    ],
    ['a hash in a ziplist', 13, ziplist(text('f'), bytes(0xf3)), ['HGETALL', 'k'], ['f', '2']],
    [
      'a zipmap',
      9,
      text(bytes(2, text('f'), 1, 2, 'v..', text('g'), 0, 0, 255)),
      ['HGETALL', 'k'],
      ['f', 'v', 'g', ''],
    ],
    ['a stream', 15, stream, ['XREADGROUP', 'GROUP', 'g', 'c', 'STREAMS', 'k', 0], [['k', [['5-1', ['f', 'v']]]]]],
  ])('%s', async (_, type, value, request, reply) => {
    const { call } = await startWithFolder({}, oldFile(253, '\xff\xff\xff\x7f', type, text('k'), value));
    expect(await call(...request)).toEqual(reply);
    expect(await call('EXPIRETIME', 'k')).toBe(2 ** 31 - 1);
  });
});

test.each([
  ['nothing', bytes(), 'at offset 0, it ends too early'],
  ['text', bytes('port 6379\n'), 'at offset 0, it is not an RDB file'],
  ['a newer format', bytes('REDIS0015', 255), 'at offset 0, its format is RDB 15'],
  ['a newer format of Valkey', bytes('VALKEY081', 255), 'at offset 0, its format is RDB 81'],
  [
    'a module',
    oldFile(7, text('k'), 0x81, '\x82\xb6\xa9\x85\xd6\xad\x68\x03'),
    'at offset 14, it holds data of the module type graphdata, which Respite lacks or `modules` leaves out (the key "k" in database 0)',
  ],
  [
    'a value of an unknown type',
    oldFile(254, 3, 99, text('a\r\n"'), 0),
    'at offset 13, a value has the unknown type 99 (the key "a\\r\\n\\"" in database 3)',
  ],
  [
    "a module's metadata of a key",
    bytes('REDIS0014', 243, 1, '\xfe\x83\x10\x04', 2, 7, 0, 0, text('k'), text('v'), 255),
    'at offset 18, it holds key metadata of the class BBCD, which Respite lacks (the key "k" in database 0)',
  ],
  ['a wrong checksum', bytes('REDIS0012', 255, 'checksum'), 'at offset 10, the checksum does not match'],
  ['a key twice', oldFile(0, text('k'), text('a'), 0, text('k'), text('b')), 'at offset 16, a key stands in it twice'],
  ['a 17th database', oldFile(254, 16), 'at offset 11, it uses database 16, but `databases` is 16'],
  ['a broken library', oldFile(245, text('nonsense')), 'at offset 11, a library of functions does not load'],
  [
    'a huge length',
    oldFile(0, text('k'), 0x80, '\x7f\xff\xff\xff'),
    'at offset 11, a string claims to be longer than 1 GiB',
  ],
])('a file that holds %s stops the start, and stays', async (_, rdb, cause) => {
  const dir = temporaryFolder();
  const file = join(dir, 'dump.rdb');
  await expect(startWithFolder({ dir, save: '1 0' }, rdb)).rejects.toThrow(`Cannot load ${file}: ${cause}`);
  expect(readFileSync(file)).toEqual(rdb);
});

describe('mutated bytes', () => {
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.noBias(fc.nat(255))), { minLength: 1, maxLength: 3 });
  const mutate = (original, changes) => {
    const mutated = Buffer.from(original);
    for (const [at, byte] of changes) mutated[at % mutated.length] = byte;
    return mutated;
  };

  test('in a file give a named fault and change nothing, or load data that can be saved and loaded', async () => {
    const { engine } = await startWithFolder({ rdbchecksum: 'no' });
    const original = sample('redis-8.0');
    const outcomes = new Set();
    const property = fc.property(edits, (changes) => {
      const { storage } = engine.keyspace.state;
      try {
        loadRdbSync(engine, [mutate(original, changes)], { name: 'test' });
      } catch (error) {
        expect(error).toBeInstanceOf(DataFileError);
        expect(error.reason).toMatch(/^(it|its|an?|the) /);
        expect(engine.keyspace.state.storage === storage).toBe(true);
        return void outcomes.add('refused');
      }
      const { keys } = engine.keyspace;
      const chunks = [];
      takeSnapshotSync(engine, (chunk) => chunks.push(Buffer.from(chunk)));
      expect(loadRdbSync(engine, chunks, { name: 'again', keepsExpired: true }).keys).toBe(keys);
      outcomes.add('loaded');
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
    expect(outcomes.size).toBe(2);
  });

  test('in a payload give an error, or a value that survives DUMP and RESTORE', async () => {
    const server = await startWithFolder({ rdbcompression: 'no' }, sample('redis-8.0'));
    const { call } = server;
    const keys = (await call('KEYS', '*:*')).filter((key) => !/^integer|^list:large/.test(key)).sort();
    const payloads = await ask(
      server,
      [...keys, 'stream'].map((key) => ['DUMP', key]),
    );
    const outcomes = new Set();
    const property = fc.asyncProperty(fc.constantFrom(...payloads), edits, async (payload, changes) => {
      const body = mutate(bytes(payload.slice(0, -10)), changes);
      const reply = await call('RESTORE', 'k', 0, withChecksum(bytes(body, 12, 0)), 'REPLACE');
      outcomes.add(reply.error ?? reply);
      const dumped = reply === 'OK' && (await call('DUMP', 'k'));
      if (!dumped) return;
      expect(await call('RESTORE', 'copy', 0, dumped, 'REPLACE')).toBe('OK');
      expect(await call('DUMP', 'copy')).toHaveLength(dumped.length);
    });
    await fc.assert(property, { seed: 1, numRuns: 800 });
    expect([...outcomes].sort()).toEqual(['ERR Bad data format', 'OK']);
  });

  test('that claim a huge length take no memory', async () => {
    const { call } = await startWithFolder();
    const huge = '\x80\x3f\xff\xff\xff';
    const before = process.memoryUsage().arrayBuffers;
    for (const body of [
      bytes(0, huge),
      bytes(0, 0xc3, 1, huge, 0),
      ...[1, 2, 4, 5, 18, 21].map((type) => bytes(type, huge)),
    ]) {
      expect(await call('RESTORE', 'k', 0, withChecksum(bytes(body, 12, 0)))).toEqual({ error: 'ERR Bad data format' });
    }
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 24);
  });
});

test("CRC-64 gives the Jones polynomial's check value, wherever its input is split", () => {
  const { view } = Slice.from('123456789');
  for (let at = 0; at <= 9; at++)
    expect(new Crc64().update(view, 0, at).update(view, at, 9).value).toBe(0xe9c6d914c4b8d9can);
});

test('LZF gives back what it was given', () => {
  const compressor = new Compressor();
  const runs = fc.array(
    fc.tuple(
      fc.string({ unit: fc.constantFrom(...'abcdefgh'), minLength: 1, maxLength: 80, size: 'max' }),
      fc.nat(150),
    ),
    { minLength: 1 },
  );
  const property = fc.property(runs, (parts) => {
    const source = Slice.from(`.${parts.map(([part, count]) => part.repeat(count + 1)).join('')}`).range(1);
    const [packed, unpacked] = [Slice.allocate(source.length * 2 + 4), Slice.allocate(source.length)];
    decompress(packed.range(0, compressor.compress(source, packed)), unpacked);
    expect(unpacked.equals(source)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
