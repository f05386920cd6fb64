import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MatchBudget, Matcher } from '../../src/base/regex/matcher.ts';
import { BackreferenceError, parsePosix } from '../../src/base/regex/posix.ts';

const matcherOf = (pattern, ignoresCase = false) => new Matcher(parsePosix(pattern, ignoresCase));
const bytesOf = (text) => Buffer.from(text, 'latin1');
const matches = (pattern, text, budget = new MatchBudget()) => matcherOf(pattern).test(budget, bytesOf(text));

/** Patterns that mean the same to POSIX and to JavaScript. */
const { pattern: patterns } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { depthSize: 'small', maxDepth: 3 },
    fc.constantFrom('a', 'b', 'A', '.', '[ab]', '[^a]', '[0-9b]', '\\d', '\\W', '\\x61', '\\.'),
    tie('pattern').map((inner) => `(${inner})`),
  ),
  piece: fc.oneof(
    {
      arbitrary: fc.tuple(tie('atom'), fc.constantFrom('', '', '*', '+', '?', '*?', '{2}', '{0,2}', '{2,}')),
      weight: 6,
    },
    { arbitrary: fc.constantFrom(['^'], ['$']), weight: 1 },
  ),
  pattern: fc
    .array(fc.array(tie('piece'), { maxLength: 3 }), { minLength: 1, maxLength: 2 })
    .map((choices) => choices.map((pieces) => pieces.flat().join('')).join('|')),
}));
const texts = fc.string({ unit: fc.constantFrom('a', 'a', 'b', 'B', '1', '.', '\n', '\0'), maxLength: 6 });

test("it agrees with JavaScript's regular expressions, text after text", () => {
  fc.assert(
    fc.property(patterns, fc.boolean(), fc.array(texts), (inner, ignoresCase, samples) => {
      for (const pattern of [inner, `^(${inner})$`]) {
        const matcher = matcherOf(pattern, ignoresCase);
        const native = new RegExp(pattern, ignoresCase ? 'si' : 's');
        const answers = samples.map((text) => matcher.test(new MatchBudget(), bytesOf(text)));
        expect(answers).toEqual(samples.map((text) => native.test(text)));
      }
    }),
    { numRuns: 300 },
  );
});

test('it sees nothing outside the range that it is given', () => {
  expect(matcherOf('^\\<b$').test(new MatchBudget(), bytesOf('abc'), 1, 2)).toBe(true);
  expect(matcherOf('a|c').test(new MatchBudget(), bytesOf('abc'), 1, 2)).toBe(false);
});

test.each(['(a+)+b', '(a|aa)*b', '(a*)*b', '(.*){5}b', '((((a+)+)+)+)+b'])(
  '%s, which is ruinous to backtrack, takes a few steps a byte',
  (pattern) => expect(matches(pattern, 'a'.repeat(10_000), new MatchBudget(20 * 10_000))).toBe(false),
);

test('a search ends when its budget does, and the matcher can be used again', () => {
  const matcher = matcherOf('(a?){200}b');
  expect(() => matcher.test(new MatchBudget(10_000), bytesOf('a'.repeat(1000)))).toThrow('Too costly');
  expect(matcher.test(new MatchBudget(), bytesOf('c'))).toBe(false);
});

test('an ordinary pattern is paid for by its text, however long that is', () => {
  const budget = new MatchBudget(0);
  const text = 'some.name@example '.repeat(5000);
  budget.allowFor(text.length);
  expect(matches('[a-z.]+@[a-z]+\\.(com|org)', text, budget)).toBe(false);
});

test.each(['((a{255}){255}){255}', '((((){255}){255}){255}){255}'])('%s is too large to write out', (pattern) => {
  expect(() => matcherOf(pattern)).toThrow('More than 30000 parts');
});

test('the deepest nesting fits on the stack, and a longer pattern is refused', () => {
  expect(matches(`${'('.repeat(1023)}a${')'.repeat(1023)}`, 'a')).toBe(true);
  expect(matches(`${'('.repeat(682)}a${')+'.repeat(682)}`, 'a')).toBe(true);
  expect(() => matcherOf('('.repeat(2048))).toThrow("Missing ')'");
  expect(() => matcherOf('a'.repeat(2049))).toThrow('Longer than 2048 bytes');
});

test('backreferences and approximate matching are refused', () => {
  expect(() => matcherOf('(a)\\1')).toThrow(BackreferenceError);
  expect(() => matcherOf('a{1,2~}')).toThrow('Invalid contents of {}');
});
