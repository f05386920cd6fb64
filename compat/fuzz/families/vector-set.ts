import { isAggregate, pairsOf, type Value } from '../../wire/value.ts';
import type { Dice } from '../dice.ts';
import type { FuzzFamily } from '../tuning.ts';

// Redis's search is exact with TRUTH, and for vectors too short for its SIMD code it rounds in a known order. These keys
// are kept from other families' commands, because Redis cannot COPY them.

const SETS = [
  { key: 'floats', dimension: 5, options: ['NOQUANT'] },
  { key: 'bytes', dimension: 6, options: [] },
  { key: 'bits', dimension: 7, options: ['BIN', 'M', '5'] },
  { key: 'reduced', dimension: 9, options: ['Q8'], reduce: ['REDUCE', '3'] },
];
const NAMES = [...'abcdefgh', 'ab', '', '\xff'];
const JSON_VALUES = [
  '1',
  '0',
  '-2.5',
  '"a"',
  '"12"',
  '""',
  '"a\\nb"',
  'true',
  'false',
  'null',
  '[1,"a"]',
  '[]',
  '{"a":1}',
];
const OPERANDS = ['.a', '.a', '.b', '.c', '0', '1', '2', '-2.5', '12', '"a"', "'12'", '""', 'null', '[1, "a"]', '[]'];
const OPERATORS = '+ - * / % ** == == != < <= > >= and or && || in'.split(' ');
const DEBRIS = ['(', ')', 'not', '!', '[', ']', ',', '"', 'x', '1e', '$', '=', 'true'];

const key = (dice: Dice): string => dice.pick(SETS).key;
const element = (dice: Dice): string => dice.pick(NAMES);
const attributes = (dice: Dice): string => `{"a":${dice.pick(JSON_VALUES)}, "b" : ${dice.pick(JSON_VALUES)}}`;
const bound = (dice: Dice): string => dice.pick(['-', '+', `[${element(dice)}`, `(${element(dice)}`]);
const maybe = (dice: Dice, ...words: string[]): string[] => (dice.chance(0.4) ? words : []);

function vector(dice: Dice, dimension: number): string[] {
  const components = dice.times(dimension, () => dice.between(-999, 999) / 100);
  if (dice.chance(0.7)) return ['VALUES', String(dimension), ...components.map(String)];
  return ['FP32', Buffer.from(new Float32Array(components).buffer).toString('latin1')];
}

function expression(dice: Dice, depth = 3): string {
  if (dice.chance(0.02)) return dice.pick(DEBRIS);
  if (depth === 0 || dice.chance(0.3)) return dice.pick(OPERANDS);
  const parts = [expression(dice, depth - 1), dice.pick(OPERATORS), expression(dice, depth - 1)];
  const whole = parts.join(dice.chance(0.9) ? ' ' : '');
  return dice.pick([whole, whole, `(${whole})`, `not (${whole})`]);
}

function add(dice: Dice, name = element(dice), set = dice.pick(SETS)): string[] {
  const { dimension, options, reduce = [] } = set;
  const extras = dice.chance(0.7) ? ['SETATTR', attributes(dice)] : [];
  return [set.key, ...reduce, ...vector(dice, dimension), name, ...options, ...extras];
}

function search(dice: Dice): string[] {
  const set = dice.pick(SETS);
  const query = dice.chance(0.3) ? ['ELE', element(dice)] : vector(dice, set.dimension);
  const options = [maybe(dice, 'WITHSCORES'), maybe(dice, 'WITHATTRIBS'), maybe(dice, 'FILTER', expression(dice))];
  return [set.key, ...query, 'TRUTH', 'COUNT', '99', ...options.flat(), ...maybe(dice, 'EPSILON', '0.45')];
}

const flatten = (value: Value): Value[] => (isAggregate(value) ? value.items.flatMap(flatten) : [value]);

/** Elements at the same distance come in any order. */
const sorted = (reply: Value): Value => ({
  ...reply,
  items: flatten(reply).sort((a, b) => (a.text + a.type < b.text + b.type ? -1 : 1)),
});

const withoutGraph = (reply: Value): Value => ({
  ...reply,
  items: pairsOf(reply.items).flatMap((pair) => (/level|uid/.test(pair[0].text) ? [] : pair)),
});

export default {
  groups: ['vector-set'],
  arguments: { key, element, attributes, start: bound, end: bound, count: (dice) => String(dice.between(-3, 12)) },
  // No VREM names this element, so no set is emptied: Respite would publish `del`, and Redis would not.
  setUp: (dice) => SETS.map((set) => ['VADD', ...add(dice, 'anchor', set)]),
  commands: {
    VADD: {
      weight: 3,
      generate: (dice) => add(dice),
      skip: (words) =>
        words.at(-2) === 'SETATTR' && words.at(-1) === '' && 'Redis keeps empty attributes of a new element.',
    },
    VSIM: {
      weight: 3,
      generate: search,
      compare: sorted,
      skip: (words) =>
        !words.join(' ').includes(' TRUTH COUNT 99') && 'The search may be approximate, or cut between equals.',
    },
    VINFO: { weight: 0.3, compare: withoutGraph },
    VLINKS: { weight: 0.3, compare: 'type' },
    VRANDMEMBER: { weight: 0.3, compare: 'shape' },
    ...Object.fromEntries(['VREM', 'VCARD', 'VDIM', 'VISMEMBER', 'VGETATTR'].map((name) => [name, { weight: 0.3 }])),
    ...Object.fromEntries(['VSETATTR', 'VEMB', 'VRANGE'].map((name) => [name, {}])),
  },
} satisfies FuzzFamily;
