import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchesGlob } from '../../src/base/glob.ts';

const AS_REGEXP = { a: 'a', b: 'b', '*': '.*', '?': '.', '[b-a]': '[ab]', '[^a]': '[^a]', '\\*': '\\*' };

test('a glob accepts what the equivalent regular expression accepts', () => {
  const elements = fc.array(fc.constantFrom(...Object.keys(AS_REGEXP)), { maxLength: 6 });
  const texts = fc.string({ unit: fc.constantFrom('a', 'b', '*', '\n'), minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(elements, texts, (pattern, text) => {
      const expression = new RegExp(`^${pattern.map((element) => AS_REGEXP[element]).join('')}$`, 's');
      return matchesGlob(pattern.join(''), text) === expression.test(text);
    }),
    { numRuns: 3000 },
  );
});

test('a pattern that would backtrack exponentially returns', () => {
  expect(matchesGlob(`${'a*'.repeat(500)}b`, 'a'.repeat(10_000))).toBe(false);
});

test('more than 1000 runs of stars match nothing, as in Redis', () => {
  const text = 'a'.repeat(3000);
  expect(matchesGlob(`${'**?'.repeat(1000)}*`, text)).toBe(true);
  expect(matchesGlob('*?'.repeat(1001), text)).toBe(false);
});
