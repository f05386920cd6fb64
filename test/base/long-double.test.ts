import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addLongDoubles, formatLongDouble, isFiniteLongDouble, parseLongDouble } from '../../src/base/long-double.ts';

const sum = (a, b) => addLongDoubles(parseLongDouble(a), parseLongDouble(b));

test.each([
  ['0.1', '0.2', '0.3'],
  ['1e30', '0', '1000000000000000000024696061952'],
  ['0x1.8p3', '-0x.8', '11.5'],
  ['-1e-20', '0', '0'],
  ['1e-4950', '0e99999999999999999999', '0'],
  ['+5.', '-.5E1', '0'],
  ['18446744073709551614', '1', '18446744073709551615'],
  ['18446744073709551616', '1', '18446744073709551616'],
  ['18446744073709551618', '1', '18446744073709551620'],
  ['18446744073709551617.000000000000000000000001', '0', '18446744073709551618'],
  ['-Infinity', '1', '-inf'],
  ['inf', '-inf', 'nan'],
])('%s + %s prints as %s', (a, b, expected) => {
  expect(formatLongDouble(sum(a, b))).toBe(expected);
});

test.each(['', '.', '-', '--1', ' 1', '1 ', '1\n', '1\0', '1e', 'e1', '0x', '0x1p', 'nan', 'infinit'])(
  '%j is no number',
  (text) => expect(parseLongDouble(text)).toBeUndefined(),
);

test.each(['1e4933', '1e-4952', '0x1p16384', '0x1p-16446', '1e999999999', '0x1p-999999999'])(
  '%s is out of range',
  (text) => expect(parseLongDouble(text)).toBeUndefined(),
);

test('a text may have 5119 characters', () => {
  expect(formatLongDouble(parseLongDouble('7'.padStart(5119, '0')))).toBe('7');
  expect(parseLongDouble('7'.padStart(5120, '0'))).toBeUndefined();
});

test('a sum beyond the largest number is infinite', () => {
  expect(isFiniteLongDouble(sum('1e4932', '1e4931'))).toBe(true);
  expect(isFiniteLongDouble(sum('1e4932', '1e4932'))).toBe(false);
});

test('sums of 64-bit integers are exact', () => {
  const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
  fc.assert(fc.property(int64, int64, (a, b) => formatLongDouble(sum(`${a}`, `${b}`)) === `${a + b}`));
});
