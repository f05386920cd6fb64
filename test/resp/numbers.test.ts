import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDouble } from '../../src/base/doubles.ts';
import { Digits } from '../../src/bytes/digits.ts';
import { Slice } from '../../src/bytes/slice.ts';

test('an integer is spelled as String spells it', () => {
  const nearPowerOfTen = fc.tuple(fc.nat(15), fc.integer({ min: -2, max: 2 })).map(([power, by]) => 10 ** power + by);
  const digits = new Digits();
  fc.assert(
    fc.property(
      fc.oneof(nearPowerOfTen, fc.maxSafeInteger(), fc.nat(), fc.bigInt(-(2n ** 63n), 2n ** 63n)),
      (value) => {
        expect(digits.of(value).toString()).toBe(String(value));
      },
    ),
    { numRuns: 2000 },
  );
});

test('a short decimal is read as the full parser reads it, or not at all', () => {
  const text = fc.string({ unit: fc.constantFrom(...'00123456789999.-e'), maxLength: 17, size: 'max' });
  fc.assert(
    fc.property(text, (each) => {
      const value = Slice.from(each).toShortDecimal();
      if (value !== undefined || /^-?\d{1,7}(\.\d{0,7})?$/.test(each)) expect(value).toBe(parseDouble(each));
    }),
    { numRuns: 5000, examples: [['-0'], ['0.1'], ['1.'], ['.'], ['-'], ['-.5'], ['1.2.3'], ['007']] },
  );
});
