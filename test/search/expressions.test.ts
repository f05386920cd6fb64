import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ReplyError } from '../../src/base/errors.ts';
import { admits, evaluate, parseExpression } from '../../src/search/expressions/index.ts';
import { formatNumber } from '../../src/search/numbers.ts';

const row = new Map(Object.entries({ n: 7, s: 'Blue Moon', when: '1709210096', 'a b': 1, nothing: null }));
const run = (source) => evaluate(parseExpression(source), row);

describe('an expression', () => {
  it.each([
    ['10 - 4 - 3', 3],
    ['2^3^2', 512],
    ['@n-@n', 0],
    ['@a\\ b + inf', Infinity],
    ['"say \\"hi\\""', 'say "hi"'],
    ['1 || @missing', 1],
    ['0 && @missing', 0],
    ['@s == 1', 0],
    ['@nothing == NULL', 1],
    ['exists(@nothing) || exists(@missing)', 0],
    ['case(exists(@missing), @missing, "none")', 'none'],
    ['contains("aaa", "aa")', 2],
    ['upper("caf\xe9")', 'CAF\xe9'],
    ['geodistance(0, 0, "0,1")', 111226.3],
    ['geodistance("here", "0,1")', NaN],
    // These are what GNU date prints and reads.
    ['timefmt(@when, "%j %U %W %V %G %u %I%p %e %y %%")', '060 08 09 09 2024 4 12PM 29 24 %'],
    ['timefmt(1609459200, "%G-%V %c")', '2020-53 Fri Jan  1 00:00:00 2021'],
    ['parsetime("29 february 24 1:05 pm +0100", "%d %B %y %I:%M %p %z")', 1709208300],
    ['parsetime("20240229", "%Y%m%d")', 1709164800],
    ['parsetime("2024-13-01", "%F")', null],
  ])('%s gives %s', (source, expected) => expect(run(source)).toBe(expected));

  it.each([
    ['(1', "Syntax error at offset 1 near '1'"],
    ['1 # 2', "Syntax error at offset 2 near '#'"],
    ['', "Syntax error at offset 0 near ''"],
    ['constructor(1)', "Unknown function name 'constructor'"],
    ['@s < 1', "Error converting string 'Blue Moon' to a number"],
  ])('%s is refused', (source, message) => expect(() => run(source)).toThrow(message));

  it('is bounded in length, depth and the strings that it makes', () => {
    expect(() => run('1 + '.repeat(20_000))).toThrow('longer than 65536 bytes');
    for (const opening of ['(', '!', 'abs(', '2^']) expect(() => run(opening.repeat(5000))).toThrow('128 deep');
    expect(run(`${'1 + '.repeat(10_000)}1`)).toBe(10_001);
    const long = new Map([['s', 'x'.repeat(600_000)]]);
    expect(() => evaluate(parseExpression('format("%s%s", @s, @s)'), long)).toThrow('longer than 1048576 bytes');
  });

  it('gives a value or a reply error, whatever it is', () => {
    const names = 'exists case substr format split timefmt parsetime month geodistance contains to_number'.split(' ');
    const leaves = ['@n', '@s', '@when', '@missing', 'NULL', '-1', '1e308', 'inf', '"%s%"', '"%c%q"', '""', '"1,2"'];
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...leaves),
        fc.tuple(tie('tree'), fc.constantFrom(...'+ % ^ < == && ,'.split(' ')), tie('tree')).map((p) => p.join(' ')),
        fc.tuple(fc.constantFrom(...names), fc.array(tie('tree'), { maxLength: 3 })).map(([f, all]) => `${f}(${all})`),
      ),
    }));
    const damaged = fc
      .tuple(tree, fc.nat(30), fc.string({ maxLength: 3 }))
      .map(([source, at, noise]) => source.slice(0, at) + noise + source.slice(at + 1));
    const holds = (source) => {
      try {
        return run(source) !== undefined;
      } catch (error) {
        return error instanceof ReplyError;
      }
    };
    fc.assert(fc.property(fc.oneof(tree, damaged), holds), { numRuns: 3000 });
  });
});

it("an index's filter admits a key without the field, and refuses one with a wrong value", () => {
  const verdicts = ['@n > 5', '@n > 9', '@missing > 9', '@s > 9'].map((source) => admits(parseExpression(source), row));
  expect(verdicts).toEqual([true, false, true, false]);
});

it('numbers print as %.12g, and integers in full', () => {
  const numbers = [0.0001, 0.00001234, 999999999999.9, -1 / 3, 2 ** 62, 2 ** 63, 1.5e-300];
  expect(numbers.map(formatNumber).join(' ')).toBe(
    '0.0001 1.234e-05 1e+12 -0.333333333333 4611686018427387904 9.22337203685e+18 1.5e-300',
  );
});
