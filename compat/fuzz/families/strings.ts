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

/** As Redis computes them, of `a`, `b`, `0` and `1`. */
const DIGESTS = ['e6c632b61e964e1f', '575a0b1c44d8843f', '1982e3a7bb241055', '65cd25028f98f158'];

function digest(dice: Dice): string {
  if (dice.chance(0.1)) return dice.word();
  return dice.chance(0.2) ? dice.pick(DIGESTS).toUpperCase() : dice.pick(DIGESTS);
}

/** XXH3 has a branch for each range of lengths. */
const anyBytes = (dice: Dice): string =>
  dice.times(dice.below(dice.pick([18, 260, 2200])), () => String.fromCharCode(dice.below(256))).join('');

const float = (dice: Dice): string => (dice.chance(0.6) ? longFloat(dice) : dice.float());
const bound = (dice: Dice): string => (dice.chance(0.8) ? dice.integer() : float(dice));

const hasBadDigest = (words: readonly string[]): boolean =>
  words.some((word, at) => /^ifd(eq|ne)$/i.test(word) && words[at + 1]?.length !== 16);

export default {
  groups: ['string'],
  arguments: {
    value: (dice) => (dice.chance(0.25) ? digits(dice, 'abc', 16) : dice.word()),
    'ifdeq-digest': digest,
    'ifdne-digest': digest,
  },
  commands: {
    INCRBYFLOAT: { weight: 3, arguments: { increment: float } },
    INCREX: { weight: 4, arguments: { float, lowerbound: bound, upperbound: bound } },
    SET: {
      weight: 3,
      skip: (words) => hasBadDigest(words) && words.some((word) => /^get$/i.test(word)) && 'Redis would answer twice.',
    },
    LCS: { weight: 2 },
  },
  setUp: (dice) => (dice.chance(0.2) ? [['SET', 'string1', anyBytes(dice)]] : []),
} satisfies FuzzFamily;
