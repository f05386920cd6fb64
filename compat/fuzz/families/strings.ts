import type { Dice } from '../dice.ts';
import type { FuzzFamily } from '../tuning.ts';

const digits = (dice: Dice, alphabet: string, most: number): string =>
  dice.times(dice.between(1, most), () => dice.pick([...alphabet])).join('');

/** With more digits than a long double holds, so that every rounding shows. */
function longFloat(dice: Dice): string {
  const sign = dice.pick(['', '-']);
  if (dice.chance(0.15)) return `${sign}0x${digits(dice, '0189af', 18)}.8p${dice.between(-80, 10)}`;
  const power = dice.chance(0.03) ? dice.pick([-4960, -4951, 4920, 4931]) : dice.between(-25, 5);
  return `${sign}${digits(dice, '0123456789', 12)}.${digits(dice, '0123456789', 22)}e${power}`;
}

export default {
  groups: ['string'],
  arguments: {
    value: (dice) => (dice.chance(0.25) ? digits(dice, 'abc', 16) : dice.word()),
  },
  commands: {
    INCRBYFLOAT: { weight: 3, arguments: { increment: (dice) => (dice.chance(0.6) ? longFloat(dice) : dice.float()) } },
    LCS: { weight: 2 },
  },
} satisfies FuzzFamily;
