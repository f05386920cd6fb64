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

const policy = (dice: Dice): string[] =>
  dice.chance(0.5) ? [] : [dice.pick(['KEEPREF', 'DELREF', 'DELREF', 'ACKED', 'ACKED', 'ACKED'])];

function idBlock(dice: Dice): string[] {
  const ids = dice.times(dice.between(1, 4), () => (dice.chance(0.6) ? String(dice.between(4, 8)) : id(dice)));
  return ['IDS', String(ids.length), ...ids];
}

function nack(dice: Dice): string[] {
  const options = [...(dice.chance(0.2) ? ['RETRYCOUNT', dice.integer()] : []), ...(dice.chance(0.3) ? ['FORCE'] : [])];
  return [dice.key(), group(dice), dice.pick(['SILENT', 'FAIL', 'FATAL']), ...idBlock(dice), ...options];
}

/** The ids of this stream are far ahead of the clock. So `*` gives both servers the same one, and no iid expires. */
const AHEAD = 'ahead';
const AHEAD_MS = '9000000000000';
const producer = (dice: Dice): string => dice.pick(['p', 'p', 'p', 'q', 'q', '']);
const iid = (dice: Dice): string => dice.pick(['1', '2', '3', '4', '']);
const aheadOrAny = (dice: Dice): string => (dice.chance(0.7) ? AHEAD : dice.key());

function idempotentAddition(dice: Dice): string[] {
  const option = dice.chance(0.5) ? ['IDMP', producer(dice), iid(dice)] : ['IDMPAUTO', producer(dice)];
  const items = dice.times(dice.pick([2, 2, 4]), () => dice.pick(['a', 'b']));
  return [AHEAD, 'NOMKSTREAM', ...option, ...(dice.chance(0.1) ? trimming(dice) : []), '*', ...items];
}

function trimming(dice: Dice): string[] {
  const strategy = dice.pick([
    ['MAXLEN', String(dice.between(0, 12))],
    ['MINID', id(dice)],
  ]);
  const limit = dice.chance(0.2) ? ['LIMIT', dice.integer()] : [];
  return [strategy[0], ...dice.pick([[], ['='], ['~'], ['~']]), strategy[1], ...limit, ...policy(dice)];
}

function addition(dice: Dice): string[] {
  if (dice.chance(0.25)) return idempotentAddition(dice);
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

/** With CLAIM, an entry is its id, its fields, its idle time and its count of deliveries. */
const withoutClaimedIdleTimes = (reply: Value): Value => {
  const items = reply.items.map(withoutClaimedIdleTimes);
  return { ...reply, items: items.length === 4 && items[2].type === 'integer' ? items.with(2, scalar('null')) : items };
};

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
    pid: producer,
    iid,
    'stream-id': (dice) => `${AHEAD_MS}-${dice.below(4)}`,
    'idmp-duration': (dice) => dice.pick(['100', '100', '1000', '86400', '86401', '0']),
    'idmp-maxsize': (dice) => dice.pick(['1', '2', '3', '100', '10001', '0']),
    'max-deleted-id': id,
    'entries-added': (dice) => String(dice.between(-1, 20)),
    'entries-read': (dice) => String(dice.between(-2, 20)),
    'min-idle-time': (dice) => dice.pick(['0', '0', '0', '-1', '1000000']),
    ms: (dice) => dice.pick(['0', '-5', '5000000']),
    'unix-time-milliseconds': (dice) => dice.pick(['5', '-1', '9999999999999']),
  },
  setUp: (dice) => [
    ['XADD', AHEAD, AHEAD_MS, 'a', 'b'],
    ...['stream1', 'stream2'].flatMap((key) => [
      ...dice.times(dice.below(5), (rank) => ['XADD', key, String(rank + 4), 'a', dice.word()]),
      ['XGROUP', 'CREATE', key, 'g', '0', 'MKSTREAM'],
    ]),
  ],
  commands: {
    XADD: {
      generate: addition,
      weight: 5,
      skip: (words) => words.includes('*') && !(words[1] === AHEAD && words[2] === 'NOMKSTREAM') && DEPENDS_ON_TIME,
    },
    XDELEX: { generate: (dice) => [dice.key(), ...policy(dice), ...idBlock(dice)] },
    XACKDEL: { generate: (dice) => [dice.key(), group(dice), ...policy(dice), ...idBlock(dice)] },
    XNACK: { generate: nack, weight: 2 },
    XCFGSET: { arguments: { key: aheadOrAny }, weight: 0.5 },
    XIDMPRECORD: {
      arguments: { key: aheadOrAny },
      skip: (words) => !words[4]?.startsWith(AHEAD_MS) && DEPENDS_ON_TIME,
    },
    XTRIM: { generate: (dice) => [dice.key(), ...trimming(dice)] },
    XREAD: { generate: (dice) => readArguments(dice, ['$', '+', '0']) },
    XREADGROUP: {
      generate: (dice) => [
        ...['GROUP', group(dice), consumer(dice), ...(dice.chance(0.15) ? ['NOACK'] : [])],
        ...(dice.chance(0.3) ? ['CLAIM', dice.pick(['0', '0', '1000000'])] : []),
        ...readArguments(dice, ['>', '>', '>', '0']),
      ],
      weight: 5,
      compare: withoutClaimedIdleTimes,
      skip: (words) => words.some((word, at) => /^claim$/i.test(word) && isShortIdle(words[at + 1])) && DEPENDS_ON_TIME,
    },
    XPENDING: {
      compare: withoutIdleTimes,
      skip: (words) => words[3]?.toUpperCase() === 'IDLE' && isShortIdle(words[4]) && DEPENDS_ON_TIME,
    },
    XCLAIM: { skip: (words) => isShortIdle(words[4]) && DEPENDS_ON_TIME },
    XAUTOCLAIM: { skip: (words) => (isShortIdle(words[4]) && DEPENDS_ON_TIME) || hugeCount(words) },
    'XGROUP DESTROY': { weight: 0.2 },
    'XINFO STREAM': {
      arguments: { key: (dice) => (dice.chance(0.2) ? AHEAD : dice.key()) },
      compare: withoutTimes,
      weight: 3,
    },
    'XINFO CONSUMERS': { compare: withoutTimes },
  },
} satisfies FuzzFamily;
