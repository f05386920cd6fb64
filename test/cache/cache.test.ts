import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ConfigurationError, RespiteError } from '../../src/base/errors.ts';
import { Cache } from '../../src/cache/cache.ts';
import { ValueTooLargeError } from '../../src/cache/sizes.ts';

function createCache(options = {}) {
  const time = { now: 1000 };
  const removals = [];
  const cache = new Cache({ now: () => time.now, onRemove: (...removal) => removals.push(removal), ...options });
  return { cache, time, removals };
}

const RANKS = {
  lru: (key) => key.usedAt,
  fifo: (key) => key.bornAt,
  lfu: (key) => key.uses * 1e6 + key.bornAt,
  ttl: (key) => (key.ttlMs === Infinity ? 1e9 + key.bornAt : key.ttlMs),
};

test.each(Object.keys(RANKS))('%s evicts exactly the key that it should', (policy) => {
  const step = fc.tuple(
    fc.constantFrom('set', 'set', 'get', 'has', 'delete'),
    fc.nat(7).map(String),
    fc.constantFrom(10, 20, 30, Infinity),
  );
  fc.assert(
    fc.property(fc.array(step, { minLength: 30, maxLength: 80 }), (steps) => {
      const { cache, removals } = createCache({ maxKeys: 4, policy });
      const model = new Map();
      for (const [at, [action, key, ttlMs]] of steps.entries()) {
        const known = model.get(key);
        if (known && action !== 'has') Object.assign(known, { usedAt: at, uses: known.uses + 1 });
        if (action === 'get') expect(cache.get(key)).toBe(known?.value);
        if (action === 'has') expect(cache.has(key)).toBe(model.has(key));
        if (action === 'delete') expect(cache.delete(key)).toBe(model.delete(key));
        if (action !== 'set') continue;
        cache.set(key, at, { ttlMs });
        if (!known && model.size === 4) {
          const [victim, , reason] = removals.at(-1);
          expect([RANKS[policy](model.get(victim)), reason]).toEqual([
            Math.min(...[...model.values()].map(RANKS[policy])),
            'evicted',
          ]);
          model.delete(victim);
        }
        model.set(key, { bornAt: at, usedAt: at, uses: 1, ...known, ttlMs, value: at });
        expect(cache.size).toBe(model.size);
      }
    }),
    { numRuns: 40 },
  );
});

test('every removal is reported with its reason, and counted', () => {
  const { cache, time, removals } = createCache({ maxKeys: 2, defaultTtlMs: 10 });
  cache.set('a', 1).set('a', 2).set('b', 3, { ttlMs: Infinity }).set('c', 4);
  time.now += 11;
  expect([cache.get('b'), cache.get('c')]).toEqual([3, undefined]);
  cache.set('d', 5).delete('d');
  cache.clear();
  expect(removals).toEqual([
    ['a', 1, 'replaced'],
    ['a', 2, 'evicted'],
    ['c', 4, 'expired'],
    ['d', 5, 'deleted'],
    ['b', 3, 'cleared'],
  ]);
  expect(cache.stats()).toEqual({ hits: 1, misses: 1, evictions: 1, expirations: 1, size: 0 });
});

test('an expired key goes before a live one, and removeExpired counts', () => {
  const { cache, time } = createCache({ maxKeys: 4 });
  cache.set('live', 0);
  for (const key of 'abc') cache.set(key, 0, { ttlMs: 5 });
  time.now += 6;
  cache.set('new', 0);
  expect([cache.has('live'), cache.removeExpired(), cache.size]).toEqual([true, 2, 2]);
});

test('keys expire in the background, even if a callback clears the cache meanwhile', async () => {
  const { cache, time } = createCache({ defaultTtlMs: 1, onRemove: () => cache.size === 50 && cache.clear() });
  for (let i = 0; i < 100; i++) cache.set(`k${i}`, i);
  time.now += 2;
  await expect.poll(() => cache.stats()).toMatchObject({ size: 0, expirations: 50 });
});

test('maxBytes counts keys, strings and binary data, and asks sizeOf for the rest', () => {
  const { cache, removals } = createCache({ maxBytes: 20, sizeOf: (value) => value.size });
  cache.set('a', 'éé').set('b', new Uint16Array(2)).set('c', { size: 9 });
  expect(removals).toEqual([]);
  expect(() => cache.set('a', Buffer.alloc(20))).toThrow(ValueTooLargeError);
  expect([cache.get('a'), cache.size]).toEqual(['éé', 3]);
  cache.set('d', '');
  expect(removals.map(([key]) => key)).toEqual(['b']);
});

test('any two different strings are different keys', () => {
  const keys = ['', '\0', '\ud800', '\udc00', '\ufffd', 'é', 'e\u0301', '\u0100', '__proto__', 'constructor'];
  const cache = new Cache();
  for (const [index, key] of keys.entries()) cache.set(key, index);
  expect(keys.map((key) => cache.get(key))).toEqual([...keys.keys()]);
});

test.each([
  ['maxKeys', () => new Cache({ maxKeys: 0 })],
  ['maxBytes', () => new Cache({ maxBytes: '1mb' })],
  ['policy', () => new Cache({ policy: 'mru' })],
  ['defaultTtlMs', () => new Cache({ defaultTtlMs: Number.NaN })],
  ['maxSize', () => new Cache({ maxSize: 1 })],
  ['ttlMs', () => new Cache().set('k', 1, { ttlMs: -1 })],
  ['ttlMs', () => new Cache().set('k', 1, 1000)],
  ['key', () => new Cache().set(1, 1)],
  ['sizeOf', () => new Cache({ maxBytes: 9 }).set('k', {})],
  ['sizeOf', () => new Cache({ maxBytes: 9, sizeOf: () => undefined }).set('k', {})],
])('a bad %s is named', (name, misuse) => {
  expect(misuse).toThrow(ConfigurationError);
  expect(misuse).toThrow(RespiteError);
  expect(misuse).toThrow(name);
});

test('maxKeys stays below the size at which a Map of changing keys fails', () => {
  expect(() => new Cache({ maxKeys: 2 ** 23 })).toThrow(/maxKeys/);
});
