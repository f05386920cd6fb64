import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Word64 } from '../../src/bytes/murmur.ts';
import { Slice } from '../../src/bytes/slice.ts';
import { emptyRegisters } from '../../src/types/hyperloglog/registers.ts';
import { Sketch } from '../../src/types/hyperloglog/sketch.ts';

test('multiplying in halves is exact', () => {
  fc.assert(
    fc.property(fc.integer(), fc.integer(), (high, low) => {
      const whole = (word) => (BigInt(word.high >>> 0) << 32n) | BigInt(word.low >>> 0);
      const product = BigInt.asUintN(64, whole({ high, low }) * 0xc6a4a7935bd1e995n);
      return whole(new Word64().set(high, low).multiply()) === product;
    }),
    { numRuns: 2000 },
  );
});

test('registers hold the highest rank given, whatever the order and the encoding', () => {
  const index = fc.oneof(fc.nat(8), fc.integer({ min: 16_378, max: 16_383 }), fc.nat(16_383));
  const raises = fc.array(fc.tuple(index, fc.constantFrom(1, 1, 1, 1, 2, 2, 32, 33)), { maxLength: 30, size: 'max' });
  fc.assert(
    fc.property(raises, fc.constantFrom(0, 30, 3000), (steps, maxSparseBytes) => {
      const sketch = Sketch.empty();
      const model = emptyRegisters();
      for (const [at, rank] of steps) {
        model[at] = Math.max(model[at], rank);
        sketch.absorb(model, maxSparseBytes);
      }
      return Buffer.compare(sketch.mergeInto(emptyRegisters()), model) === 0;
    }),
    { numRuns: 50 },
  );
});

test('arbitrary runs are either used or refused as corrupt', () => {
  const header = Sketch.empty().value.range(0, 16).toBuffer();
  const uses = [
    (sketch) => sketch.count(),
    (sketch) => sketch.add(Slice.from('a'), 3000),
    (sketch) => sketch.describeRuns(),
  ];
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 12 }), fc.constantFrom(...uses), (runs, use) => {
      try {
        use(new Sketch(Slice.from(Buffer.concat([header, runs]))));
      } catch (error) {
        expect(error.message).toBe('INVALIDOBJ Corrupted HLL object detected');
      }
    }),
    { numRuns: 500 },
  );
});

test('a count of 200,000 elements is within 2%', () => {
  const sketch = Sketch.empty();
  for (let i = 0; i < 200_000; i++) sketch.add(Slice.from(i), 3000);
  expect(Math.abs(sketch.count() / 200_000 - 1)).toBeLessThan(0.02);
});
