import type { FuzzFamily } from '../tuning.ts';

export default {
  groups: ['transactions'],
  arguments: {
    key: (dice) => dice.key(dice.pick(['string', 'generic'] as const)),
  },
  commands: {
    MULTI: { exclude: 'The generator opens transactions itself, so that it knows which replies EXEC holds.' },
    EXEC: { weight: 0.2 },
    DISCARD: { weight: 0.2 },
    WATCH: { weight: 2 },
    UNWATCH: {},
  },
} satisfies FuzzFamily;
