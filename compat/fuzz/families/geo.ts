import { Polygon } from '../../../src/commands/geo/shapes.ts';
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

const point = (dice: Dice): string[] => [coordinate(dice, 12, 180), coordinate(dice, 41, 85.05112878)];

/** The syntax would give a polygon a centre, which it must not have. */
function searchByPolygon(dice: Dice): string[] {
  const count = dice.between(2, 7);
  const options = dice.pick([[], ['ASC'], ['DESC', 'COUNT', '2'], ['COUNT', '2', 'ANY'], ['WITHDIST']]);
  const vertices = dice.times(count, () => point(dice));
  const { centre } = new Polygon(
    vertices.map(([longitude, latitude]) => ({ longitude: +longitude, latitude: +latitude })),
  );
  // Valkey finds nothing in a polygon whose centre lies nearer to a pole than the map reaches.
  if (Math.abs(centre.latitude) > 85.05112878) return searchByPolygon(dice);
  return ['BYPOLYGON', String(count), ...vertices.flat(), ...options];
}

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
  setUp: (dice) =>
    dice.chance(0.7)
      ? []
      : [
          [
            'GEOADD',
            'geo1',
            ...dice
              .times(12, (at) => [13 + dice.fraction(), 41 + dice.fraction() * 3, at])
              .flat()
              .map(String),
          ],
          ['GEOSEARCH', 'geo1', ...searchByPolygon(dice)],
          ['GEOSEARCHSTORE', 'geo2', 'geo1', ...searchByPolygon(dice)],
        ],
} satisfies FuzzFamily;
