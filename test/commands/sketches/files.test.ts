import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startWithFolder, withChecksum } from '../../persistence/support.ts';
import { startTestServer } from '../../support/test-server.ts';
import { names } from '../../types/shapes.ts';
import { bytesOf, chunksOf, seeded } from './support.ts';

const read = (name) => readFileSync(new URL(`../../../compat/modules/files/${name}`, import.meta.url));
const REDIS_FILE = read('sketches.rdb');
const COMMANDS = read('sketches.txt')
  .toString()
  .trim()
  .split('\n')
  .map((line) => line.split(' '));
const KEYS = [...new Set(COMMANDS.slice(1, -1).map(([, key]) => key))];
/** What follows the value in a DUMP payload: the version and the checksum. */
const FOOTER_BYTES = 10;

/** Redis's file, with zeros for the two pointers that it saved with the top-k heap. */
function withoutPointers(file) {
  const copy = Buffer.from(file);
  for (const pointer of ['c86260023a7f', 'd06260023a7f']) {
    const at = copy.indexOf(pointer, 0, 'hex');
    copy.fill(0, at, at + 6);
  }
  return copy;
}

async function expectRedisBytes(call) {
  expect((await call('KEYS', '*')).sort()).toEqual(KEYS.toSorted());
  expect(await call('PEXPIRETIME', 'bloom:fixed')).toBe(4102444800000);
  const file = withoutPointers(REDIS_FILE);
  for (const key of KEYS) {
    const ours = bytesOf(await call('DUMP', key)).subarray(1, -FOOTER_BYTES);
    const start = file.indexOf(Buffer.concat([Buffer.of(7, key.length), Buffer.from(key)])) + 2 + key.length;
    expect(ours.toString('hex'), key).toBe(file.toString('hex', start, start + ours.length));
  }
}

describe('the file that Redis 8.8 saved', () => {
  test('loads whole, and is written back byte for byte', async () => {
    const { call } = await startWithFolder({ rdbcompression: 'no' }, REDIS_FILE);
    await expectRedisBytes(call);
    expect(await call('DEBUG', 'RELOAD')).toBe('OK');
    await expectRedisBytes(call);
  });

  test('has the bytes that the same commands give here', async () => {
    const { call } = await startTestServer();
    for (const words of COMMANDS) await call(...words);
    await expectRedisBytes(call);
  });
});

test('a t-digest of one value keeps it, even where Redis saved it without its node', async () => {
  const { call } = await startTestServer();
  await call('TDIGEST.CREATE', 'ours');
  await call('TDIGEST.ADD', 'ours', 2.5);
  const payload = bytesOf(await call('DUMP', 'ours'));
  const double = (value) => Buffer.concat([Buffer.of(4), Buffer.from(Float64Array.of(value).buffer)]);
  // The type, compression, range and capacity take 40 bytes. Then come no merged node, one that waits, and their weights.
  const rest = [Buffer.of(2, 0, 2, 1, 2, 0), double(0), double(1), Buffer.of(0), payload.subarray(-FOOTER_BYTES, -8)];
  await call('RESTORE', 'theirs', 0, withChecksum(Buffer.concat([payload.subarray(0, 40), ...rest])));
  await call('RESTORE', 'restored', 0, payload);
  for (const key of ['ours', 'theirs', 'restored']) {
    expect(await call('TDIGEST.QUANTILE', key, 0, 0.5, 1), key).toEqual(['2.5', '2.5', '2.5']);
    expect(await call('TDIGEST.CDF', key, 2, 2.5, 3), key).toEqual(['0', '0.5', '1']);
    expect(await call('TDIGEST.TRIMMED_MEAN', key, 0.1, 0.9), key).toBe('2.5');
  }
});

describe('damaged bytes', () => {
  const USES = {
    'MBbloom--': (key) => ['BF.MADD', key, ...names(20)],
    MBbloomCF: (key) => ['CF.INSERT', key, 'ITEMS', ...names(20)],
    'CMSk-TYPE': (key) => ['CMS.INCRBY', key, 'a', 1],
    'TopK-TYPE': (key) => ['TOPK.ADD', key, ...names(20)],
    'TDIS-TYPE': (key) => ['TDIGEST.ADD', key, 1, 2, 3],
  };

  function damage(bytes, random) {
    const copy = Buffer.from(bytes);
    const at = random.below(copy.length);
    if (random.below(8) === 0) return copy.subarray(0, at);
    copy[at] = [0, 1, 255, copy[at] ^ (1 << random.below(8))][random.below(4)];
    return copy;
  }

  /** Whatever was accepted must be usable, and must load again once it is saved. */
  async function expectSound(call, key) {
    const reply = await call(...USES[await call('TYPE', key)](key));
    expect(reply.error).toBeUndefined();
    expect(await call('RESTORE', key, 0, await call('DUMP', key), 'REPLACE')).toBe('OK');
  }

  test('in a RESTORE payload change nothing, or give a sound value', async () => {
    const { call, logLines } = await startWithFolder({ rdbcompression: 'no', maxmemory: '20mb' }, REDIS_FILE);
    const random = seeded();
    const outcomes = { accepted: 0, refused: 0 };
    logLines.length = 0;
    for (const key of KEYS) {
      const payload = bytesOf(await call('DUMP', key));
      for (let round = 0; round < 60; round++) {
        // The type byte and the module's id stay, so that the reader is reached.
        const value = damage(payload.subarray(10, -FOOTER_BYTES), random);
        const body = Buffer.concat([payload.subarray(0, 10), value, payload.subarray(-FOOTER_BYTES, -8)]);
        const [, reply] = await Promise.all([
          call('SET', 'k', 'old'),
          call('RESTORE', 'k', 0, withChecksum(body), 'REPLACE'),
        ]);
        outcomes[reply === 'OK' ? 'accepted' : 'refused']++;
        if (reply === 'OK') await expectSound(call, 'k');
        else expect([reply.error, await call('GET', 'k')]).toEqual([expect.stringMatching(/^ERR Bad data/), 'old']);
      }
    }
    expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(50);
    expect(logLines).toEqual([]);
  });

  test.each([
    ['BF', 'bloom:scaled', /^(ERR received bad data|OOM)/],
    ['CF', 'cuckoo:scaled', /^(Invalid header|OOM)/],
  ])('in the header of %s.LOADCHUNK create nothing, or a sound filter', async (family, key, refusal) => {
    const { call } = await startWithFolder({ maxmemory: '20mb' }, REDIS_FILE);
    const random = seeded();
    const [[, header]] = await chunksOf(call, family, key);
    let refused = 0;
    for (let round = 0; round < 200; round++) {
      const reply = await call(`${family}.LOADCHUNK`, 'k', 1, damage(bytesOf(header), random));
      if (reply === 'OK') await expectSound(call, 'k');
      else expect(reply.error).toMatch(refusal);
      expect(await call('DEL', 'k')).toBe(reply === 'OK' ? 1 : 0);
      if (reply !== 'OK') refused++;
    }
    expect(refused).toBeGreaterThan(50);
  });

  test.each([
    ['BF', 'bloom:scaled'],
    ['CF', 'cuckoo:scaled'],
  ])('in a chunk that does not fit its layer leave the filter of %s as it was', async (family, key) => {
    const { call } = await startWithFolder({}, REDIS_FILE);
    const before = await chunksOf(call, family, key);
    const [[firstEnd, first], [lastEnd]] = [before[1], before.at(-1)];
    const ones = (length) => '\xff'.repeat(length);
    for (const [iterator, length] of [
      [firstEnd + 1, first.length + 1],
      [firstEnd, first.length + 1],
      [lastEnd + 1, 2],
      [lastEnd + 1, 1],
      [-5, 1],
      ['9223372036854775807', 1],
    ]) {
      expect(await call(`${family}.LOADCHUNK`, key, iterator, ones(length))).toHaveProperty('error');
    }
    expect(await chunksOf(call, family, key)).toEqual(before);
  });
});
