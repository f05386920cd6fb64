import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Slice } from '../../src/bytes/slice.ts';
import { EVICTION_POLICIES, NO_LIMITS } from '../../src/store/limits.ts';
import { createKeyspace } from '../support/keyspace.ts';

const MAX_KEYS = 5;
/** How each policy ranks a key: the lowest goes first. */
const RANKS = {
  lru: (key) => key.usedAt,
  lrm: (key) => key.changedAt,
  fifo: (key) => key.bornAt,
  lfu: (key) => key.uses * 1e6 + key.bornAt,
  ttl: (key) => key.deadline,
  random: () => 0,
};

const step = fc.record({
  action: fc.constantFrom('set', 'set', 'set', 'get', 'get', 'delete'),
  key: fc.nat(9).map(String),
  deadline: fc.option(fc.integer({ min: 2e6, max: 3e6 }), { nil: undefined, freq: 3 }),
});

test.each(EVICTION_POLICIES)('%s evicts exactly the key that it should', (policy) => {
  const rank = RANKS[policy.split('-')[1]];
  const evictable = (key) =>
    policy.startsWith('allkeys') || (policy.startsWith('volatile') && key.deadline !== undefined);
  fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 80 }), (steps) => {
      const store = createKeyspace({ maxKeys: MAX_KEYS, policy });
      const model = new Map();
      const apply = ({ action, key, deadline }, time) => {
        const known = model.get(key);
        if (known) Object.assign(known, { usedAt: time, uses: known.uses + 1 });
        if (action === 'get') return expect(store.get(key)).toBe(known && 'v');
        if (action === 'delete') return expect(store.remove(key)).toBe(model.delete(key));
        const full = !known && model.size === MAX_KEYS;
        const candidates = [...model.values()].filter(evictable);
        if (full && candidates.length === 0) return expect(() => store.set(key)).toThrow(/^OOM .*max-keys/);

        store.set(key, 'v', deadline);
        model.set(key, { name: key, bornAt: time, usedAt: time, uses: 1, ...known, deadline, changedAt: time });
        const gone = [...model.values()].filter(({ name }) => !store.keys().includes(name));
        expect(gone).toHaveLength(full ? 1 : 0);
        if (!full) return;
        expect(candidates).toContain(gone[0]);
        expect(rank(gone[0])).toBe(Math.min(...candidates.map(rank)));
        model.delete(gone[0].name);
      };
      steps.forEach(apply);
    }),
    { numRuns: 40 },
  );
});

test.each(EVICTION_POLICIES)('%s takes an expired key before a live one', (policy) => {
  const { keyspace, set, get, keys } = createKeyspace({ maxKeys: 2, policy });
  set('live', 'v', keyspace.state.now + 1000);
  set('dying', 'v', keyspace.state.now + 1);
  get('dying');
  keyspace.state.now += 2;
  set('new');
  expect(keys()).toEqual(['live', 'new']);
  expect(keyspace.state.stats).toMatchObject({ expiredKeys: 1, evictedKeys: 0 });
});

test.each([
  [60_000, ['new', 'recent']],
  [0, ['new', 'once-popular']],
])('with a decay time of %i ms, LFU keeps %j', (lfuDecayMs, kept) => {
  const { keyspace, set, get, keys } = createKeyspace({ maxKeys: 2, policy: 'allkeys-lfu', lfuDecayMs });
  set('once-popular');
  for (let i = 0; i < 15; i++) get('once-popular');
  keyspace.state.now += 4 * 60_000;
  set('recent');
  get('recent');
  set('new');
  expect(keys()).toEqual(kept);
});

test('a value larger than the capacity evicts nothing and leaves the old value', () => {
  const { set, get, keys } = createKeyspace({ capacityBytes: 100, policy: 'allkeys-lru' });
  set('a', 'old');
  set('b', 'x'.repeat(90));
  expect(() => set('a', 'x'.repeat(100))).toThrow(/^OOM .*capacity-mb/);
  expect([get('a'), keys()]).toEqual(['old', ['a', 'b']]);
  set('a', 'x'.repeat(99));
  expect(keys()).toEqual(['a']);
});

test('several strings fit together or not at all', () => {
  const { db, set } = createKeyspace({ maxKeys: 2 });
  set('a');
  const pairs = (...keys) => keys.flatMap((key) => [Slice.from(key), Slice.from('v')]);
  expect(() => db.strings.ensureRoomForAll(pairs('a', 'b', 'b'))).not.toThrow();
  expect(() => db.strings.ensureRoomForAll(pairs('b', 'c'))).toThrow(/^OOM/);
});

test('a limit set at run time evicts by the last use of the keys that are there', () => {
  const { keyspace, set, get, keys } = createKeyspace();
  for (const key of 'abc') set(key);
  keyspace.state.now += 5000;
  get('a');
  keyspace.setLimits({ ...NO_LIMITS, maxKeys: 1, policy: 'allkeys-lru' });
  keyspace.tidy();
  expect(keys()).toEqual(['a']);
});

test('maxmemory holds after every write', () => {
  const { keyspace, set } = createKeyspace({ maxMemory: 50_000, policy: 'allkeys-fifo' });
  let peak = 0;
  for (let i = 0; i < 3000; i++) {
    set(`k${i}`, 'x'.repeat(i % 500));
    peak = Math.max(peak, keyspace.usedBytes);
  }
  expect(peak).toBeLessThanOrEqual(50_000);
  expect(keyspace.usedBytes).toBeGreaterThan(49_000);
});

test('the ids that removed keys leave unused count as memory, but never keep it over the limit', () => {
  const { keyspace, set, remove } = createKeyspace({ maxMemory: 10e6, policy: 'allkeys-lru' });
  const emptyBytes = keyspace.usedBytes;
  set('large', 'v'.repeat(1e6));
  const before = keyspace.usedBytes;
  for (let i = 0; i < 10_000; i++) set(`k${i}`);
  for (let i = 0; i < 10_000; i++) remove(`k${i}`);
  expect(keyspace.usedBytes - before).toBeGreaterThanOrEqual(10_000 * 12);
  remove('large');
  expect(keyspace.usedBytes).toBe(emptyBytes);
});
