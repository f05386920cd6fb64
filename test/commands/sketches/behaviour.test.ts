import { describe, expect, test } from 'vitest';
import { Slice } from '../../../src/bytes/slice.ts';
import { bloomHashOf } from '../../../src/types/sketches/bloom.ts';
import { startReplicaOf, untilInStep } from '../../replication/support.ts';
import { startTestServer } from '../../support/test-server.ts';
import { names, packAll, times } from '../../types/shapes.ts';
import { bytesOf, chunksOf, seeded } from './support.ts';

const OOM = { error: "OOM command not allowed when used memory > 'maxmemory'." };
const TOO_LARGE = { error: 'ERR the value would be larger than 1 GiB' };

describe('sizes', () => {
  test('beyond a bound are refused, and create nothing', async () => {
    const { call } = await startTestServer();
    for (const [line, refusal] of [
      ['BF.RESERVE k 1e-9 1073741824', TOO_LARGE],
      ['BF.INSERT k CAPACITY 1073741824 ITEMS a', TOO_LARGE],
      ['BF.RESERVE k 5e-324 1', { error: 'ERR could not create filter' }],
      ['CF.RESERVE k 1073741824 BUCKETSIZE 3', TOO_LARGE],
      ['CMS.INITBYDIM k 9223372036854775807 2', TOO_LARGE],
      ['CMS.INITBYDIM k 1 65536', { error: 'CMS: invalid depth' }],
      ['CMS.INITBYPROB k 1e-320 0.5', TOO_LARGE],
      ['TOPK.RESERVE k 1000001', { error: 'TopK: invalid k' }],
      ['TOPK.RESERVE k 1 4294967295 7 0.9', TOO_LARGE],
      [
        'TDIGEST.CREATE k COMPRESSION 1000001',
        { error: 'ERR T-Digest: compression parameter must be at most 1000000' },
      ],
    ]) {
      expect(await call(...line.split(' ')), line).toEqual(refusal);
    }
    expect(await call('DBSIZE')).toBe(0);
  });

  test.each(['noeviction', 'allkeys-lru'])(
    'beyond maxmemory are refused under %s, and evict nothing',
    async (policy) => {
      const { call } = await startTestServer({ maxmemory: '2mb', 'maxmemory-policy': policy });
      await call('SET', 'other', 1);
      for (const line of [
        'BF.RESERVE k 0.01 10000000',
        'CF.RESERVE k 10000000',
        'CMS.INITBYDIM k 1000000 2',
        'TOPK.RESERVE k 1000000',
        'TDIGEST.CREATE k COMPRESSION 100000',
      ]) {
        expect(await call(...line.split(' ')), line).toEqual(OOM);
      }
      expect(await call('KEYS', '*')).toEqual(['other']);
    },
  );

  test("stop a t-digest's weight where doubles stop counting", async () => {
    const { call } = await startTestServer();
    await call('TDIGEST.CREATE', 't', 'COMPRESSION', 5);
    await call('TDIGEST.ADD', 't', 1);
    for (let doubled = 0; doubled < 52; doubled++) await call('TDIGEST.MERGE', 't', 1, 't');
    expect(await call('TDIGEST.MERGE', 't', 1, 't')).toEqual({ error: 'ERR T-Digest: overflow detected' });
    expect(await call('TDIGEST.RANK', 't', 2)).toEqual([2 ** 52]);
  });
});

describe('a replica', () => {
  async function expectSame(primary, replica, keys) {
    await untilInStep(primary, replica);
    for (const key of keys) expect(await replica.call('DUMP', key), key).toBe(await primary.call('DUMP', key));
  }

  test("makes top-k's draws, after a full sync too, as does a replayed log", async () => {
    const settings = { appendonly: 'yes', appendfsync: 'no' };
    const primary = await startTestServer(settings);
    const random = seeded();
    const add = () => primary.call('TOPK.INCRBY', 't', ...times(300, () => [random.below(40), random.below(4)]).flat());
    await primary.call('TOPK.RESERVE', 't', 5, 4, 2, 0.9);
    await add();
    const replica = await startReplicaOf(primary);
    await packAll(primary.client);
    await add();
    await expectSame(primary, replica, ['t']);
    const payload = await primary.call('DUMP', 't');
    await primary.server.stop();
    const restarted = await startTestServer({ ...settings, dir: primary.engine.config.values.dir });
    expect(await restarted.call('DUMP', 't')).toBe(payload);
  });

  test("gets the primary's filters whatever its own parameters are", async () => {
    const primary = await startTestServer({ 'bf-initial-size': 7, 'cf-initial-size': 4 });
    const own = { 'bf-error-rate': 0.2, 'bf-expansion-factor': 0, 'cf-bucket-size': 9, 'cf-max-expansions': 1 };
    const replica = await startReplicaOf(primary, own);
    await primary.call('BF.ADD', 'a', 'item');
    await primary.call('BF.MADD', 'b', ...names(30));
    await primary.call('CF.ADD', 'c', 'item');
    await primary.call('CF.INSERT', 'd', 'CAPACITY', 4, 'ITEMS', ...names(30));
    for (const item of names(2)) await primary.call('CF.DEL', 'd', item);
    await primary.call('CF.COMPACT', 'd');
    await primary.call('BF.INSERT', 'e', 'NONSCALING', 'EXPANSION', 5, 'ITEMS', 'item');
    await expectSame(primary, replica, ['a', 'b', 'c', 'd', 'e']);
  });

  test('does not get the items for which the primary had no memory', async () => {
    const primary = await startTestServer({ maxmemory: '2mb' });
    const replica = await startReplicaOf(primary);
    await primary.call('BF.RESERVE', 'b', 0.01, 100, 'EXPANSION', 32768);
    await primary.call('CF.RESERVE', 'c', 128, 'EXPANSION', 32768);
    expect((await primary.call('BF.MADD', 'b', ...names(150))).at(-1)).toEqual(OOM);
    expect(await primary.call('CF.INSERT', 'c', 'ITEMS', ...names(150))).toContainEqual(OOM);
    await expectSame(primary, replica, ['b', 'c']);
  });
});

test('a large Bloom filter sets the bits that exact arithmetic gives, and is dumped in chunks', async () => {
  const { call } = await startTestServer();
  await call('BF.RESERVE', 'f', 0.01, 13_000_000);
  await call('BF.MADD', 'f', ...names(50));
  const chunks = await chunksOf(call, 'BF', 'f');
  expect(chunks).toHaveLength(3);
  const expected = Buffer.alloc(chunks[2][0] - 1);
  const wide = ({ high, low }) => (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
  for (const name of names(50)) {
    const { first, step } = bloomHashOf(Slice.from(name));
    for (let i = 0n; i < 8n; i++) {
      const bit = Number(BigInt.asUintN(64, wide(first) + i * wide(step)) % BigInt(expected.length * 8));
      expected[bit >>> 3] |= 1 << (bit & 7);
    }
  }
  expect(bytesOf(chunks[1][1] + chunks[2][1]).equals(expected)).toBe(true);
});

test('a cuckoo filter never loses an item through growth, deletions and compaction', async () => {
  const { call } = await startTestServer({ 'cf-max-expansions': 1000 });
  const random = seeded();
  await call('CF.RESERVE', 'f', 16, 'BUCKETSIZE', 3);
  const held = [];
  for (let round = 0; round < 20; round++) {
    const added = times(random.below(80) + 1, () => `item${random.below(2000)}`);
    await call('CF.INSERT', 'f', 'ITEMS', ...added);
    held.push(...added);
    // The layers have one size, so items that share a fingerprint's place can stand in for each other.
    await Promise.all(held.splice(0, random.below(held.length)).map((item) => call('CF.DEL', 'f', item)));
    expect(await call('CF.MEXISTS', 'f', ...held)).not.toContain(0);
    await call('CF.COMPACT', 'f');
  }
});

test('top-k finds the heavy items of a skewed stream, and keeps zero bytes in them', async () => {
  const { call } = await startTestServer();
  const random = seeded();
  const heavy = ['a\0b', '', 'c'];
  await call('TOPK.RESERVE', 't', 3, 20, 5, 0.9);
  await call('TOPK.ADD', 't', ...times(500, () => `light${random.below(500)}`));
  await call('TOPK.ADD', 't', ...times(3000, (index) => (index % 2 ? heavy[index % 3] : `light${random.below(500)}`)));
  await call('RESTORE', 'restored', 0, await call('DUMP', 't'));
  for (const key of ['t', 'restored']) expect((await call('TOPK.LIST', key)).sort()).toEqual(heavy.toSorted());
});

test('a rival wears a top-k cell down with the chance decay^count', async () => {
  const { call } = await startTestServer();
  await call('TOPK.RESERVE', 't', 1, 1, 1, 0.5);
  await call('TOPK.INCRBY', 't', 'item0', 1);
  // Each newcomer meets a count of 1, and so takes the cell, and the lead, half of the time.
  const expelled = await call('TOPK.ADD', 't', ...names(2000));
  expect(Math.abs(expelled.filter((item) => item !== null).length - 1000)).toBeLessThan(100);
});

test('TOPK.INCRBY ends its reply at a bad increment', async () => {
  const { call } = await startTestServer();
  await call('TOPK.RESERVE', 't', 3);
  expect(await call('TOPK.INCRBY', 't', 'a', 1, 'b', -1, 'c', 1)).toEqual([null, { error: expect.any(String) }]);
  expect(await call('TOPK.LIST', 't')).toEqual(['a']);
});

test('CMS.MERGE is exact for weights beyond 2^53', async () => {
  const { call } = await startTestServer();
  await call('CMS.INITBYDIM', 's', 5, 1);
  await call('CMS.INCRBY', 's', 'a', 3);
  expect(await call('CMS.MERGE', 's', 2, 's', 's', 'WEIGHTS', '1000000000000000002', '-1000000000000000000')).toBe(
    'OK',
  );
  expect(await call('CMS.QUERY', 's', 'a')).toEqual([6]);
});

test('a t-digest of the largest doubles can still be saved and loaded', async () => {
  const { call } = await startTestServer();
  await call('TDIGEST.CREATE', 't', 'COMPRESSION', 1);
  await call('TDIGEST.ADD', 't', ...times(100, (index) => (index % 2 ? '1.7e308' : '-1.7e308')));
  expect(await call('RESTORE', 'restored', 0, await call('DUMP', 't'))).toBe('OK');
});

test('the compression that an estimate causes survives packing', async () => {
  const { call, client } = await startTestServer();
  await call('TDIGEST.CREATE', 't');
  await call('TDIGEST.ADD', 't', 1, 2, 3);
  await packAll(client);
  await call('TDIGEST.QUANTILE', 't', 0.5);
  await packAll(client);
  expect((await call('TDIGEST.INFO', 't')).slice(4, 8)).toEqual(['Merged nodes', 3, 'Unmerged nodes', 0]);
});
