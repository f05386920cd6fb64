import type { Random } from '../../base/random.ts';
import { RESPITE_VERSION } from '../../base/version.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';

const MAX_SIDE = 200;
const STARS = '..*+';
const STAR_CHANCE = 0.04;

const readSide = (args: Args, usual: number): number =>
  args.done ? usual : Math.min(Math.max(args.integer(), 1), MAX_SIDE);

/** Hills under stars: their ridge is the sum of two waves, and each starts at a random phase. */
function drawNight(columns: number, rows: number, random: Random): string {
  const [slow, quick] = [random.fraction(), random.fraction()].map((turn) => turn * 2 * Math.PI);
  const ridge = (x: number): number =>
    Math.floor(rows * (0.65 + 0.2 * Math.sin(x / 9 + slow) + 0.1 * Math.sin(x / 4 + quick)));
  const cell = (x: number, y: number): string => {
    if (y >= ridge(x)) return y === ridge(x) ? '_' : ':';
    return random.fraction() < STAR_CHANCE ? STARS[random.below(STARS.length)] : ' ';
  };
  const line = (y: number): string => Array.from({ length: columns }, (_, x) => cell(x, y)).join('');
  return Array.from({ length: rows }, (_, y) => `${line(y)}\n`).join('');
}

export const lolwut = command({
  name: 'LOLWUT',
  summary: "Draws hills at night, and tells the server's version.",
  since: '5.0.0',
  flags: ['readonly', 'fast'],
  syntax: '[VERSION version:int] [columns:int [rows:int]]',
  run({ args, engine, reply }) {
    // Every version has the same picture.
    if (args.acceptWith('VERSION')) args.integer();
    const picture = drawNight(readSide(args, 66), readSide(args, 12), engine.random);
    reply.verbatim(`${picture}Respite ${RESPITE_VERSION}, answering as Redis ver. ${engine.dialect.redisVersion}\n`);
  },
});
