import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { HashIndex } from '../../src/store/hash-index.ts';

function insert(index, hash, reference) {
  index.makeRoom(hash);
  index.insert(hash, reference);
}

function referencesOf(index, hash) {
  const found = [];
  for (let reference = index.first(hash); reference !== 0; reference = index.next(hash)) found.push(reference);
  return found;
}

/** An index beside a Map from references to hashes. Hashes repeat, so that probes meet collisions. */
function createModel(seed) {
  const random = new Random(seed);
  const index = new HashIndex(random);
  const model = new Map();
  let last = 0;
  let hash = 0;
  const resizeTo = (size, spared = 0) => {
    while (model.size < size) {
      if (random.below(20) > 0) hash = random.int32();
      insert(index, hash, ++last);
      model.set(last, hash);
    }
    for (const [reference, itsHash] of model) {
      if (model.size <= size) break;
      if (reference <= spared) continue;
      index.remove(itsHash, reference);
      model.delete(reference);
    }
  };
  return { index, model, resizeTo };
}

const sizes = fc.array(fc.oneof(fc.nat(40), fc.nat(70_000)), { minLength: 1, maxLength: 6 });

test('holds what a Map holds while it grows and shrinks', () => {
  fc.assert(
    fc.property(fc.nat(), sizes, (seed, targets) => {
      const { index, model, resizeTo } = createModel(seed);
      for (const size of targets) {
        resizeTo(size);
        expect(index.size).toBe(model.size);
        expect([...model].filter(([reference, hash]) => !referencesOf(index, hash).includes(reference))).toEqual([]);
      }
      resizeTo(0);
      expect(index.bytes).toBe(64);
    }),
    { numRuns: 15 },
  );
});

test('a scan meets every lasting reference exactly once, whatever happens between its steps', () => {
  fc.assert(
    fc.property(fc.nat(), fc.nat(3000), sizes, fc.integer({ min: 1, max: 200 }), (seed, lasting, targets, count) => {
      const { index, resizeTo } = createModel(seed);
      resizeTo(lasting);
      const seen = [];
      let cursor = 0;
      let steps = 0;
      do {
        cursor = index.scan(cursor, count, seen);
        if (steps++ % 3 === 0 && targets.length > 0) resizeTo(lasting + targets.pop(), lasting);
      } while (cursor !== 0);
      const lastingSeen = seen.filter((reference) => reference <= lasting);
      expect([lastingSeen.length, new Set(lastingSeen).size]).toEqual([lasting, lasting]);
    }),
    { numRuns: 25 },
  );
});

test('a large index is over half full at every size', () => {
  const random = new Random(3);
  const index = new HashIndex(random);
  const loads = [];
  for (let size = 1; size <= 1_500_000; size++) {
    insert(index, random.int32(), size);
    if (size >= 100_000 && size % 10_000 === 0) loads.push((size * 8) / index.bytes);
  }
  expect(Math.min(...loads)).toBeGreaterThan(0.5);
});

test.each([
  [165_000, 0.85],
  [390_000, 0.6],
  [100_000, 0.5],
])('of %i references, a share of %d goes in the order of a scan, and they come back', (size, share) => {
  const random = new Random(1);
  const index = new HashIndex(random);
  const hashes = [0];
  const fill = () => {
    while (index.size < size) insert(index, hashes[hashes.push(random.int32()) - 1], hashes.length - 1);
  };
  const removeDownTo = (left) => {
    for (let cursor = 0; index.size > left; ) {
      const found = [];
      cursor = index.scan(cursor, 500, found);
      for (const reference of found) index.remove(hashes[reference], reference);
    }
  };
  fill();
  removeDownTo(size * (1 - share));
  fill();
  removeDownTo(0);
  expect([index.size, index.bytes]).toEqual([0, 64]);
});

test('holds references whose hashes crowd around one point', () => {
  const random = new Random(1);
  const index = new HashIndex(random);
  const anywhere = Array.from({ length: 14_000 }, () => random.int32());
  const crowded = Array.from({ length: 20_000 }, () => (2 ** 31 + (random.int32() >> 3)) | 0);
  const hashes = [...anywhere, ...crowded];
  for (const [at, hash] of hashes.entries()) insert(index, hash, at + 1);
  expect(hashes.filter((hash, at) => !referencesOf(index, hash).includes(at + 1))).toEqual([]);
});

test('picks uniformly', () => {
  const { index, resizeTo } = createModel(7);
  const size = 30_000;
  resizeTo(size);
  const counts = new Array(size).fill(0);
  for (let i = 0; i < size * 50; i++) counts[index.pick() - 1]++;
  const chiSquared = counts.reduce((sum, count) => sum + (count - 50) ** 2 / 50, 0);
  expect(Math.abs(chiSquared - size)).toBeLessThan(4 * Math.sqrt(2 * size));
});

test('the hash depends on the seed and on every byte', () => {
  const [first, second] = [1, 2].map((seed) => new HashIndex(new Random(seed)));
  const keys = ['', ...Array.from({ length: 20 }, (_, i) => ['\0'.repeat(i + 1), `${'\0'.repeat(i)}\x80`]).flat()];
  const hashes = [first, second].flatMap((index) => keys.map((key) => index.hash(Slice.from(key))));
  expect(new Set(hashes).size).toBe(keys.length * 2);
});
