import type { Dice } from '../dice.ts';
import type { FuzzFamily } from '../tuning.ts';

const LAST_INDEX = '18446744073709551614';
/** Where slices, the flat directory, exact doubles, signed integers and the indexes end. */
const EDGES = [4096n, 8192n, 20_480n, 2n ** 23n, 2n ** 32n, 2n ** 53n, 2n ** 63n, 2n ** 64n - 3n];
const ODD_INDEXES = ['+1', '01', ' 2', '-0', '-1', '', 'x', '1.0', '18446744073709551616'];
const WORDS = ['Ab', 'a b', 'b_1', 'a\nb', 'aab', 'A-]', '\xe9'];
const NUMBERS = ['3.141592653589793', '0.30000000000000004', '2.0', '-0.0', '0x1f', '1e30', '2305843009213693952'];
const REGEX_PARTS = [
  ...['a', 'a', 'b', 'A', '1', '.', ' ', '|', '*', '+', '?', '(', ')', '(a|b)', '(?i)', '(?:', '{2}', '{1,2}', '{,1}'],
  ...['[ab]', '[^a]', '[a-c]', '[[:digit:]]', '[]-]', '[', '\\d', '\\w', '\\W', '\\s', '\\.', '\\x31'],
];
const UNGROUPED_PARTS = REGEX_PARTS.filter((part) => !/[()]/.test(part));
const BOUNDARIES = ['^', '$', '\\b', '\\B', '\\<', '\\>'];

function index(dice: Dice): string {
  if (dice.chance(0.8)) return String(dice.below(dice.pick([6, 6, 16, 40, 300])));
  if (dice.chance(0.1)) return dice.pick(ODD_INDEXES);
  return String(dice.pick(EDGES) + BigInt(dice.between(-4, 3)));
}

function value(dice: Dice): string {
  // Long values fill chunks, and make them split.
  if (dice.chance(0.04)) return 'z'.repeat(dice.pick([300, 1500, 5000]));
  const picked = dice.pick([dice.word(), dice.word(), dice.float(), dice.pick(WORDS), dice.pick(NUMBERS)]);
  // Some of Redis's regular expressions take a zero byte for the end of the text, and others don't.
  return picked.replace('\0', '\x01');
}

/** Enough of them, at times, to make a slice dense. */
const values = (dice: Dice): string[] => dice.times(dice.chance(0.2) ? dice.between(3, 12) : 1, () => value(dice));

/** A boundary is never optional, because Redis may require it all the same. */
function regex(dice: Dice): string {
  const body = (parts = REGEX_PARTS): string => dice.times(dice.between(1, 4), () => dice.pick(parts)).join('');
  const group = (): string => `(${body(UNGROUPED_PARTS)})`;
  if (dice.chance(0.5)) return body();
  return dice.pick([`^${group()}`, `${group()}$`, `^${group()}$`, group() + dice.pick(BOUNDARIES) + group()]);
}

function predicate(dice: Dice): string[] {
  const operands = { EXACT: value(dice), MATCH: dice.word(), GLOB: dice.pattern(), RE: regex(dice) };
  const kind = dice.pick(['EXACT', 'MATCH', 'GLOB', 'RE', 'RE'] as const);
  return [kind, operands[kind]];
}

function grep(dice: Dice): string[] {
  const bounds = dice.chance(0.5) ? ['-', '+'] : dice.times(2, () => dice.pick(['-', '+', index(dice), index(dice)]));
  const option = (): string[] => dice.pick([['AND'], ['OR'], ['NOCASE'], ['WITHVALUES'], ['LIMIT', dice.integer()]]);
  const clauses = [...dice.times(dice.pick([1, 1, 2, 3]), () => predicate(dice)), ...dice.times(dice.below(3), option)];
  return [dice.key(), ...bounds, ...(dice.chance(0.2) ? clauses.reverse() : clauses).flat()];
}

export default {
  groups: ['array'],
  newType: {
    name: 'array',
    fill: (dice, key) => [['ARINSERT', key, ...dice.times(dice.between(1, 14), () => value(dice))]],
    contents: (key) => [{ words: ['ARSCAN', key, '0', LAST_INDEX] }, { words: ['ARINFO', key, 'FULL'] }],
  },
  arguments: { index, start: index, end: index, value: values },
  commands: {
    ARSET: { weight: 2 },
    ARMSET: { arguments: { value } },
    ARRING: { arguments: { size: (dice) => (dice.chance(0.5) ? dice.pick(['5', '16']) : dice.integer()) } },
    AROP: { weight: 2, arguments: { value } },
    ARGREP: { weight: 3, generate: grep },
    ARGETRANGE: {
      skip: ([, , start, end]) => {
        const span = Math.abs(Number(start) - Number(end));
        return span > 10_000 && span < 1_000_000 && 'The reply would be that long.';
      },
    },
  },
} satisfies FuzzFamily;
