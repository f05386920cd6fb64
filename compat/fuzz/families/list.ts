import type { FuzzFamily } from '../tuning.ts';

export default {
  groups: ['list'],
  arguments: {
    // Long elements fill chunks, and make them split.
    element: (dice) => (dice.chance(0.06) ? 'z'.repeat(dice.pick([254, 255, 3000, 9000])) : dice.word()),
  },
  commands: {
    LPUSH: { weight: 2 },
    RPUSH: { weight: 2 },
    LTRIM: { weight: 0.5 },
    LSET: {
      skip: ([, , index]) =>
        Math.abs(Number(index)) >= 2 ** 31 &&
        'Redis cuts the index to 32 bits, and may replace an element that was not meant.',
    },
  },
} satisfies FuzzFamily;
