import type { FuzzFamily } from '../tuning.ts';

const LARGER_THAN_ANY_SET = 1000;

export default {
  groups: ['set'],
  commands: {
    SADD: { weight: 4 },
    SMEMBERS: { compare: 'unordered' },
    SINTER: { compare: 'unordered' },
    SUNION: { compare: 'unordered' },
    SDIFF: { compare: 'unordered' },
    SPOP: {
      generate: (dice) => [dice.key(), dice.pick(['0', '-1', 'x', String(LARGER_THAN_ANY_SET)])],
      skip: ([, , count = '1']) =>
        Number(count) > 0 && Number(count) < LARGER_THAN_ANY_SET && 'Chance would decide what stays.',
      compare: 'unordered',
      weight: 0.3,
    },
    SRANDMEMBER: {
      skip: ([, , count]) => Number(count) < -1000 && 'Redis would try to build the whole reply.',
      compare: 'shape',
    },
    SSCAN: {
      generate: (dice) => [dice.key(), '0', 'MATCH', dice.pattern(), 'COUNT', String(LARGER_THAN_ANY_SET)],
      skip: ([, , cursor, ...options]) =>
        (Number(cursor) !== 0 || options.at(-1) !== String(LARGER_THAN_ANY_SET)) &&
        'Each server has its own cursors and steps.',
      compare: (reply) => {
        const [cursor, members] = reply.items;
        if (!members) return reply;
        const items = members.items.toSorted((a, b) => (a.text < b.text ? -1 : 1));
        return { ...reply, items: [cursor, { ...members, items }] };
      },
    },
  },
} satisfies FuzzFamily;
