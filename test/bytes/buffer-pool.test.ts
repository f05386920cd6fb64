import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BufferPool } from '../../src/bytes/buffer-pool.ts';
import { Slice } from '../../src/bytes/slice.ts';

test('never hands out a buffer that is too small, much too large, or still in use', () => {
  const step = fc.tuple(fc.constantFrom('take', 'take', 'giveBack', 'retire', 'recycle'), fc.nat(20), fc.nat(1000));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 200, size: 'max' }), (steps) => {
      const pool = new BufferPool();
      const held = [];
      let retired = [];
      for (const [action, bits, share] of steps) {
        if (action === 'take') {
          const bytes = Math.floor(2 ** bits * (1 + share / 1000));
          const memory = pool.take(bytes);
          expect(memory.length).toBeGreaterThanOrEqual(bytes);
          expect(memory.length).toBeLessThanOrEqual(Math.max(64, bytes * (17 / 16)));
          expect([...held, ...retired].includes(memory)).toBe(false);
          held.push(memory);
        } else if (action === 'recycle') {
          pool.recycle();
          retired = [];
        } else if (held.length > 0) {
          const [memory] = held.splice(share % held.length, 1);
          pool[action](memory);
          if (action === 'retire') retired.push(memory);
        }
      }
    }),
    { numRuns: 50 },
  );
});

test('a buffer that was exchanged keeps its bytes until the recycling, and is used again after it', () => {
  const pool = new BufferPool();
  const old = pool.take(1000);
  old.write(Slice.from('kept'));
  const fresh = pool.exchange(old, 1000, old.range(0, 4));
  expect([fresh === old, fresh.range(0, 4).toString(), pool.take(1000) === old]).toEqual([false, 'kept', false]);
  pool.recycle();
  expect(pool.take(1000) === old).toBe(true);
});

test('keeps 4 MiB at most, and makes room when another size is wanted', () => {
  const pool = new BufferPool();
  const takeMany = (bytes) => Array.from({ length: 100 }, () => pool.take(bytes));
  const reusedOf = (bytes) => {
    const first = takeMany(bytes);
    for (const memory of first) pool.giveBack(memory);
    const second = takeMany(bytes);
    for (const memory of second) pool.giveBack(memory);
    return second.filter((memory) => first.includes(memory)).length;
  };
  expect([reusedOf(2 ** 16), reusedOf(2 ** 17)]).toEqual([64, 32]);
});
