import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROBES } from '../../compat/crossing/dataset.ts';
import { temporaryFolder } from '../support/program.ts';
import { bytes, sample, startWithFolder } from './support.ts';

// The samples come from `npm run compat:files -- --samples`. Those of Respite 0.1 were written by that release, and must
// never be made again. The digests are real Redis's after the same commands, as Valkey's leave out field TTLs.
const WITHOUT_FIELD_TTLS = ['ae50dfcd104d866f613dddef866bca4ef43be23f', 'ad85eb0fdff2dbf30accb70b39de81a0706a7fe0'];
const WITH_FIELD_TTLS = ['d8a5b61eeee037e77c6c10a923cdb93cce569d9b', 'eeaf3f88d0c63300b295c056396078d3d5c5707e'];
const WITH_ARRAYS = ['990fbcee0e39e778e79a49ad513a301938796b5f', '5d2a4dad19a5290a18ce82c9350623e9e65c8b97'];
const FAR = 33333333333333;
const SAMPLES = [
  ['respite-0.1', ...WITH_FIELD_TTLS],
  ['redis-7.2', ...WITHOUT_FIELD_TTLS],
  ['redis-7.4', ...WITH_FIELD_TTLS],
  ['redis-8.0', ...WITH_FIELD_TTLS],
  ['redis-8.8', ...WITH_ARRAYS],
  ['valkey-8.1', ...WITHOUT_FIELD_TTLS],
  ['valkey-9.1', ...WITH_FIELD_TTLS],
];

async function expectWhole({ call, digest }, expected) {
  expect(await digest()).toBe(expected);
  const answers = await Promise.all(PROBES.map((words) => call(...words)));
  expect(answers).toMatchObject([FAR, { length: 6 }, { 0: 5 }, { length: 1 }, 42]);
  if (WITHOUT_FIELD_TTLS.includes(expected)) return;
  expect(await call('HPEXPIRETIME', 'hash:small-expiring', 'FIELDS', 2, 'a', 'b')).toEqual([FAR, -1]);
  expect(await call('HPEXPIRETIME', 'hash:large-expiring', 'FIELDS', 2, 'a', 'c')).toEqual([FAR, 22222222222222]);
  if (!WITH_ARRAYS.includes(expected)) return;
  expect(await call('XADD', 'stream:idempotent', 'IDMP', 'producer', 'first', '*', 'a', 2)).toBe(`${FAR}-2`);
  expect(await call('XPENDING', 'stream:idempotent', 'g')).toEqual([2, `${FAR}-1`, `${FAR}-2`, [['ann', '1']]]);
  expect(await call('ARNEXT', 'array:ring')).toBe(1);
}

test.each([...SAMPLES, ['redis-7.0', ...WITHOUT_FIELD_TTLS]])('starts from the file of %s', async (name, digest) => {
  const server = await startWithFolder({}, sample(name));
  expect(await server.info()).toMatchObject({ loading: '0', rdb_changes_since_last_save: '0' });
  await expectWhole(server, digest);
});

test.each(SAMPLES)('starts from the append-only folder of %s', async (name, _, digest) => {
  const dir = temporaryFolder();
  cpSync(new URL(`samples/${name}-aof`, import.meta.url), join(dir, 'appendonlydir'), { recursive: true });
  await expectWhole(await startWithFolder({ dir, appendonly: 'yes' }), digest);
});

test.each(SAMPLES)('reads the file of %s while it emulates the oldest release', async (name, digest) => {
  expect(await (await startWithFolder({ emulate: 'redis-7.2' }, sample(name))).digest()).toBe(digest);
});

describe('what holds no data of a key is passed over', () => {
  const key = bytes(254, 0, 0, 1, 'k', 1, 'v', 255, Buffer.alloc(8));

  test.each([
    ['the sizes of a slot', bytes('REDIS0014', 244, 1, 1, 0, key)],
    ["a slot import of Valkey's", bytes('VALKEY080', 243, 40, 'a'.repeat(40), 1, 0, 0x7f, 0xff, key)],
    ['metadata that its module lets go', bytes('REDIS0014', 243, 1, 1, 0, 0, 0, 5, 2, 'hi', 2, 7, 0, key)],
  ])('%s', async (_, rdb) => {
    expect(await (await startWithFolder({}, rdb)).call('GET', 'k')).toBe('v');
  });
});
