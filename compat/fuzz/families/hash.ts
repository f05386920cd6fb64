import type { Dice } from '../dice.ts';
import { roundedTo } from '../normalizers.ts';
import type { CommandTuning, FuzzFamily } from '../tuning.ts';

function fieldList(dice: Dice, wordsAField = 1): string[] {
  const count = dice.between(1, 3);
  return ['FIELDS', String(count), ...dice.times(count * wordsAField, () => dice.word())];
}

const maybe = (dice: Dice, ...words: string[]): string[] => (dice.chance(0.5) ? [dice.pick(words)] : []);

/** Never the highest 64-bit time, which Valkey keeps for a field and Respite cuts to Redis's limit. */
const instant = (dice: Dice, unitsASecond: 1 | 1000): string => dice.instant(unitsASecond).replace(/^9\d{18}$/, '2');

/** The options mostly stand before the fields, where every release takes them. */
const arranged = (dice: Dice, options: string[], fields: string[]): string[] =>
  dice.chance(0.8) ? [...options, ...fields] : [...fields, ...options];

const rarely = (dice: Dice, words: string[]): string[] => (dice.chance(0.1) ? words : []);

const conditions = (dice: Dice, ...words: string[]): string[] => [
  ...maybe(dice, ...words),
  ...rarely(dice, [dice.pick(words)]),
];

const expiry = (dice: Dice, keyword: string): string[] =>
  dice.pick([
    [],
    [keyword],
    ['EX', dice.duration(1)],
    ['PX', dice.duration(1000)],
    ['EXAT', instant(dice, 1)],
    ['PXAT', instant(dice, 1000)],
  ]);

const expiries = (dice: Dice, keyword: string): string[] => [
  ...expiry(dice, keyword),
  ...rarely(dice, expiry(dice, keyword)),
];

const setOptions = (dice: Dice): string[] => [
  ...rarely(dice, conditions(dice, 'NX', 'XX')),
  ...conditions(dice, 'FNX', 'FXX'),
  ...expiries(dice, 'KEEPTTL'),
];

const expiring = (time: (dice: Dice) => string): CommandTuning => ({
  generate: (dice) => [
    dice.key(),
    time(dice),
    ...arranged(dice, conditions(dice, 'NX', 'XX', 'GT', 'LT'), fieldList(dice)),
  ],
});

const onFields = (compare?: CommandTuning['compare']): CommandTuning => ({
  generate: (dice) => [dice.key(), ...fieldList(dice)],
  compare,
});

export default {
  groups: ['hash'],
  commands: {
    HSET: { weight: 4 },
    HGETALL: { compare: 'unordered-pairs' },
    HKEYS: { compare: 'unordered' },
    HVALS: { compare: 'unordered' },
    HEXPIRE: expiring((dice) => dice.duration(1)),
    HPEXPIRE: expiring((dice) => dice.duration(1000)),
    HEXPIREAT: expiring((dice) => instant(dice, 1)),
    HPEXPIREAT: expiring((dice) => instant(dice, 1000)),
    HTTL: onFields(roundedTo(1000)),
    HPTTL: onFields(roundedTo(1_000_000)),
    HEXPIRETIME: onFields('shape'),
    HPEXPIRETIME: onFields('shape'),
    HPERSIST: onFields(),
    HGETDEL: onFields(),
    HGETEX: { generate: (dice) => [dice.key(), ...arranged(dice, expiries(dice, 'PERSIST'), fieldList(dice))] },
    HSETEX: {
      generate: (dice) => [dice.key(), ...arranged(dice, setOptions(dice), fieldList(dice, 2))],
    },
    HRANDFIELD: {
      compare: 'shape',
      skip: (words) => Number(words[2]) < -1000 && 'Redis would answer with that many fields.',
    },
    HSCAN: { compare: 'type' },
  },
} satisfies FuzzFamily;
