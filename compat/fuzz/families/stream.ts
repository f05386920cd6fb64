import { scalar, type Value } from '../../wire/value.ts';
import type { Dice } from '../dice.ts';
import { mapScalars, withoutFields } from '../normalizers.ts';
import type { FuzzFamily } from '../tuning.ts';

const GREATEST = '18446744073709551615';
const ODD_IDS = [
  '0-0',
  '-',
  '+',
  '$',
  '>',
  '1-',
  '01-+2',
  '3-65536',
  `4-${GREATEST}`,
  '9007199254740992',
  `${GREATEST}-${GREATEST}`,
];
/** An integer from here on is a time of day. */
const TIMES_FROM = 1e12;

function id(dice: Dice): string {
  if (dice.chance(0.06)) return dice.pick(ODD_IDS);
  return dice.chance(0.7) ? String(dice.between(0, 14)) : `${dice.between(0, 14)}-${dice.between(0, 2)}`;
}

const bound = (open: string) => (dice: Dice) => dice.pick([open, open, id(dice), `(${id(dice)}`]);
const group = (dice: Dice): string => dice.pick(['g', 'g', 'g', 'h', 'i']);
const consumer = (dice: Dice): string => dice.pick(['ann', 'bob', 'cy']);

function readArguments(dice: Dice, positions: string[]): string[] {
  const count = dice.pick([1, 1, 2]);
  const limit = dice.chance(0.6) ? ['COUNT', dice.integer()] : [];
  const ids = dice.times(count, () => dice.pick([id(dice), ...positions]));
  return [...limit, 'STREAMS', ...dice.times(count, () => dice.key()), ...ids];
}

function trimming(dice: Dice): string[] {
  const strategy = dice.pick([
    ['MAXLEN', String(dice.between(0, 12))],
    ['MINID', id(dice)],
  ]);
  const limit = dice.chance(0.2) ? ['LIMIT', dice.integer()] : [];
  return [strategy[0], ...dice.pick([[], ['='], ['~'], ['~']]), strategy[1], ...limit];
}

function addition(dice: Dice): string[] {
  const options = [...(dice.chance(0.1) ? ['NOMKSTREAM'] : []), ...(dice.chance(0.2) ? trimming(dice) : [])];
  const wanted = dice.chance(0.6) ? `${dice.between(8, 14)}-*` : id(dice);
  return [dice.key(), ...options, wanted, ...dice.times(dice.pick([2, 2, 4]), () => dice.word())];
}

const withoutTimes = (reply: Value): Value =>
  mapScalars(withoutFields('radix-tree-nodes', 'idle', 'inactive')(reply), (value) =>
    value.type === 'integer' && Number(value.text) >= TIMES_FROM ? scalar('null') : value,
  );

const withoutIdleTimes = (reply: Value): Value => ({
  ...reply,
  items: reply.items.map((row) =>
    row.items.length === 4 ? { ...row, items: row.items.with(2, scalar('null')) } : row,
  ),
});

/** Mutation may put any number there, and the two servers' clocks decide what is idle for a few milliseconds. */
const isShortIdle = (word: string | undefined): boolean => Number(word) > 0 && Number(word) < 1_000_000;
const DEPENDS_ON_TIME = 'The outcome depends on the time.';

const hugeCount = (words: readonly string[]): string | false =>
  words.some((word, at) => /^count$/i.test(word) && Number(words[at + 1]) > 1_000_000) &&
  "Redis reserves room for COUNT ids at once, so its machine's memory decides whether it refuses.";

export default {
  groups: ['stream'],
  arguments: {
    id,
    group,
    consumer,
    start: bound('-'),
    end: bound('+'),
    'last-id': id,
    'max-deleted-id': id,
    'entries-added': (dice) => String(dice.between(-1, 20)),
    'entries-read': (dice) => String(dice.between(-2, 20)),
    'min-idle-time': (dice) => dice.pick(['0', '0', '0', '-1', '1000000']),
    ms: (dice) => dice.pick(['0', '-5', '5000000']),
    'unix-time-milliseconds': (dice) => dice.pick(['5', '-1', '9999999999999']),
  },
  setUp: (dice) =>
    ['stream1', 'stream2'].flatMap((key) => [
      ...dice.times(dice.below(5), (rank) => ['XADD', key, String(rank + 4), 'a', dice.word()]),
      ['XGROUP', 'CREATE', key, 'g', '0', 'MKSTREAM'],
    ]),
  commands: {
    XADD: { generate: addition, weight: 4, skip: (words) => words.includes('*') && DEPENDS_ON_TIME },
    XTRIM: { generate: (dice) => [dice.key(), ...trimming(dice)] },
    XREAD: { generate: (dice) => readArguments(dice, ['$', '+', '0']) },
    XREADGROUP: {
      generate: (dice) => [
        ...['GROUP', group(dice), consumer(dice), ...(dice.chance(0.15) ? ['NOACK'] : [])],
        ...readArguments(dice, ['>', '>', '>', '0']),
      ],
      weight: 4,
    },
    XPENDING: {
      compare: withoutIdleTimes,
      skip: (words) => words[3]?.toUpperCase() === 'IDLE' && isShortIdle(words[4]) && DEPENDS_ON_TIME,
    },
    XCLAIM: { skip: (words) => isShortIdle(words[4]) && DEPENDS_ON_TIME },
    XAUTOCLAIM: { skip: (words) => (isShortIdle(words[4]) && DEPENDS_ON_TIME) || hugeCount(words) },
    'XGROUP DESTROY': { weight: 0.2 },
    'XINFO STREAM': { compare: withoutTimes, weight: 2 },
    'XINFO CONSUMERS': { compare: withoutTimes },
  },
} satisfies FuzzFamily;
