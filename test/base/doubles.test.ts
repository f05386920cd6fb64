import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDouble, formatSeventeenDigits, parseDouble } from '../../src/base/doubles.ts';
import { grisu2 } from '../../src/base/grisu.ts';

test('every printed double reads back as itself', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true }), (value) => {
      expect(parseDouble(formatDouble(value))).toBe(value);
      expect(parseDouble(formatSeventeenDigits(value))).toBe(value);
    }),
    { numRuns: 2000 },
  );
});

test("the short cut through JavaScript's digits is taken only where Grisu2 finds the same", () => {
  const significant = (text) => text.replace(/e.*|\./g, '').replace(/^0+/, '');
  let unlikeJavaScript = 0;
  for (let i = 1; i < 20_000; i++) {
    const value = Math.sqrt(i + 0.5) * 10 ** ((i % 12) - 6);
    const { digits } = grisu2(value);
    if (significant(formatDouble(value)) !== digits) expect.fail(`${value} must have the digits ${digits}`);
    if (significant(String(value)) !== digits) unlikeJavaScript++;
  }
  expect(unlikeJavaScript).toBeGreaterThan(0);
});
