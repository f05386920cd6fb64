import type { Dice } from '../dice.ts';
import { roundedTo } from '../normalizers.ts';
import type { CommandTuning, FuzzFamily } from '../tuning.ts';

function fieldList(dice: Dice, wordsAField = 1): string[] {
  const count = dice.between(1, 3);
  return ['FIELDS', String(count), ...dice.times(count * wordsAField, () => dice.word())];
}

const maybe = (dice: Dice, ...words: string[]): string[] => (dice.chance(0.5) ? [dice.pick(words)] : []);

const expiry = (dice: Dice, keyword: string): string[] =>
  dice.pick([
    [],
    [keyword],
    ['EX', dice.duration(1)],
    ['PX', dice.duration(1000)],
    ['EXAT', dice.instant(1)],
    ['PXAT', dice.instant(1000)],
  ]);

const expiring = (time: (dice: Dice) => string): CommandTuning => ({
  generate: (dice) => [dice.key(), time(dice), ...maybe(dice, 'NX', 'XX', 'GT', 'LT'), ...fieldList(dice)],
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
    HEXPIREAT: expiring((dice) => dice.instant(1)),
    HPEXPIREAT: expiring((dice) => dice.instant(1000)),
    HTTL: onFields(roundedTo(1000)),
    HPTTL: onFields(roundedTo(1_000_000)),
    HEXPIRETIME: onFields('shape'),
    HPEXPIRETIME: onFields('shape'),
    HPERSIST: onFields(),
    HGETDEL: onFields(),
    HGETEX: { generate: (dice) => [dice.key(), ...expiry(dice, 'PERSIST'), ...fieldList(dice)] },
    HSETEX: {
      generate: (dice) => [dice.key(), ...maybe(dice, 'FNX', 'FXX'), ...expiry(dice, 'KEEPTTL'), ...fieldList(dice, 2)],
    },
    HRANDFIELD: {
      compare: 'shape',
      skip: (words) => Number(words[2]) < -1000 && 'Redis would answer with that many fields.',
    },
    HSCAN: { compare: 'type' },
  },
} satisfies FuzzFamily;
