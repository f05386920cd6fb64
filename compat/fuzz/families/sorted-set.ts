import type { Words } from '../../wire/connection.ts';
import type { Dice } from '../dice.ts';
import type { CommandTuning, FuzzFamily } from '../tuning.ts';

const scoreBound = (dice: Dice): string =>
  dice.pick(['', '', '(']) + (dice.chance(0.25) ? dice.pick(['-inf', '+inf']) : dice.float());

const lexBound = (dice: Dice): string =>
  dice.chance(0.3) ? dice.pick(['-', '+']) : dice.pick(['[', '[', '(']) + dice.word();

const maybe = (dice: Dice, ...words: string[]): string[] => (dice.chance(0.4) ? words : []);

/** The only key whose scores are all equal. Redis leaves a range of strings unspecified for any other. */
const LEXICON = 'lexicon';

function rangeOf(dice: Dice): Words {
  const limit = maybe(dice, 'LIMIT', dice.integer(), dice.integer());
  const range = dice.pick([
    [dice.key(), dice.integer(), dice.integer()],
    [dice.key(), scoreBound(dice), scoreBound(dice), 'BYSCORE', ...limit],
    [LEXICON, lexBound(dice), lexBound(dice), 'BYLEX', ...limit],
  ]);
  return [...range, ...maybe(dice, 'REV')];
}

const negativeOffset = (words: Words): string | false =>
  words.some((word, at) => /^limit$/i.test(word) && words[at + 1]?.startsWith('-')) &&
  'with a negative offset, what Redis answers depends on the encoding';

const unequalScores = (key: string): string | false =>
  key !== LEXICON && 'a range of strings is unspecified where scores differ';

const skipRange =
  (keyAt: number) =>
  (words: Words): string | false =>
    negativeOffset(words) || (words.some((word) => /^(z\w*lex\w*|bylex)$/i.test(word)) && unequalScores(words[keyAt]));

const byScore: CommandTuning = { arguments: { min: scoreBound, max: scoreBound }, skip: negativeOffset };
const byLex: CommandTuning = { arguments: { key: () => LEXICON, min: lexBound, max: lexBound }, skip: skipRange(1) };

export default {
  groups: ['sorted-set'],
  setUp: (dice) => [['ZADD', LEXICON, ...dice.times(12, () => ['0', dice.word()]).flat()]],
  commands: {
    ZADD: { weight: 8 },
    ZRANGE: { weight: 3, generate: (dice) => [...rangeOf(dice), ...maybe(dice, 'WITHSCORES')], skip: skipRange(1) },
    ZRANGESTORE: { generate: (dice) => [dice.key(), ...rangeOf(dice)], skip: skipRange(2) },
    ZCOUNT: byScore,
    ZRANGEBYSCORE: byScore,
    ZREVRANGEBYSCORE: byScore,
    ZREMRANGEBYSCORE: byScore,
    ZLEXCOUNT: byLex,
    ZRANGEBYLEX: byLex,
    ZREVRANGEBYLEX: byLex,
    ZREMRANGEBYLEX: byLex,
    ZRANDMEMBER: {
      compare: 'shape',
      skip: (words) => Number(words[2]) < -1000 && 'Redis would send that many members',
    },
    // A large set's cursors and order are each server's own.
    ZSCAN: { compare: 'type' },
  },
} satisfies FuzzFamily;
