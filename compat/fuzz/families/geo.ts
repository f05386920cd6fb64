import type { Dice } from '../dice.ts';
import type { FuzzFamily } from '../tuning.ts';

/** Mostly within a few hundred kilometres of each other, so that searches find something. */
function coordinate(dice: Dice, usual: number, limit: number): string {
  if (dice.chance(0.8)) return (usual + dice.fraction() * 3).toFixed(dice.between(0, 6));
  if (dice.chance(0.2)) return dice.float();
  return String(dice.pick([limit, -limit, limit + 0.001, (dice.fraction() * 2 - 1) * limit]));
}

const length = (dice: Dice): string =>
  dice.chance(0.9) ? (dice.fraction() * 10 ** dice.between(1, 6)).toFixed(2) : dice.float();

export default {
  groups: ['geo'],
  arguments: {
    longitude: (dice) => coordinate(dice, 12, 180),
    latitude: (dice) => coordinate(dice, 41, 85.05112878),
    radius: length,
    width: length,
    height: length,
  },
  commands: {
    GEOADD: { weight: 4 },
    ...Object.fromEntries(
      ['GEORADIUS', 'GEORADIUSBYMEMBER', 'GEOSEARCHSTORE'].map((name) => [
        name,
        {
          skip: (words: readonly string[]) =>
            words.some((word) => /^storedist$/i.test(word)) &&
            "the last bit of a stored distance depends on the C library's trigonometry",
        },
      ]),
    ),
  },
} satisfies FuzzFamily;
