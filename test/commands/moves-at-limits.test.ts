import { expect, test } from 'vitest';
import { startTestServer } from '../support/test-server.ts';

const MOVES = [
  ['RPUSH', 'LMOVE from to LEFT LEFT'],
  ['RPUSH', 'RPOPLPUSH from to'],
  ['RPUSH', 'BLMOVE from to LEFT LEFT 0'],
  ['RPUSH', 'BRPOPLPUSH from to 0'],
  ['SADD', 'SMOVE from to a'],
];

async function startFull(policy, add, members) {
  const { call } = await startTestServer({ 'max-keys': 2, 'maxmemory-policy': policy });
  await call('SET', 'bystander', 'v');
  await call(add, 'from', ...members);
  return { call, keys: async () => (await call('KEYS', '*')).sort() };
}

test.each([...MOVES, ['SADD', 'RENAME from to']])(
  'at max-keys, after %s of one member, %s works',
  async (add, move) => {
    for (const policy of ['noeviction', 'volatile-lru', 'allkeys-lru']) {
      const { call, keys } = await startFull(policy, add, ['a']);
      expect(await call(...move.split(' '))).not.toHaveProperty('error');
      expect(await keys()).toEqual(['bystander', 'to']);
    }
  },
);

test.each(MOVES)('at max-keys, after %s of two members, %s is refused and loses nothing', async (add, move) => {
  const { call, keys } = await startFull('noeviction', add, ['a', 'b']);
  expect((await call(...move.split(' '))).error).toMatch(/^OOM .*max-keys/);
  expect(await keys()).toEqual(['bystander', 'from']);
  expect(await call('SORT', 'from', 'ALPHA')).toEqual(['a', 'b']);
});

test('a move to a name that would break capacity-mb is refused', async () => {
  const { call } = await startTestServer({ 'capacity-mb': 1, 'maxmemory-policy': 'noeviction' });
  await call('SET', 'filler', 'x'.repeat(900_000));
  await call('RPUSH', 'from', 'a');
  expect((await call('RPOPLPUSH', 'from', 'k'.repeat(200_000))).error).toMatch(/^OOM .*capacity-mb/);
  expect(await call('LRANGE', 'from', 0, -1)).toEqual(['a']);
});

test.each(['noeviction', 'allkeys-lru'])(
  'at max-keys with %s, HSETEX with a past time needs no room',
  async (policy) => {
    const { call, keys } = await startFull(policy, 'SADD', ['a']);
    expect(await call('HSETEX', 'missing', 'PXAT', 1, 'FIELDS', 1, 'field', 'v')).toBe(1);
    expect(await keys()).toEqual(['bystander', 'from']);
  },
);
