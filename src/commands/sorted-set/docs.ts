import type { DocsEntry } from '../../engine/command-docs.ts';

const RANGE = 'O(log N + M) for M members returned from a set of N.';
const FRACTIONAL_TIMEOUT = 'The timeout can have a fraction.';

export const sortedSetDocs = (): DocsEntry[] => [
  {
    commands: ['ZADD'],
    complexity: 'O(M log N) for M members given and a set of N.',
    history: [
      ['2.4.0', 'Takes several members.'],
      ['3.0.2', 'Takes `NX`, `XX`, `CH` and `INCR`.'],
      ['6.2.0', 'Takes `GT` and `LT`.'],
    ],
  },
  { commands: ['ZCARD', 'ZSCORE'], complexity: 'O(1)' },
  { commands: ['ZMSCORE'], complexity: 'O(N) for N members given.' },
  { commands: ['ZINCRBY', 'ZCOUNT', 'ZLEXCOUNT'], complexity: 'O(log N) for a set of N members.' },
  {
    commands: ['ZRANK', 'ZREVRANK'],
    complexity: 'O(log N) for a set of N members.',
    history: [['7.2.0', 'Takes `WITHSCORE`.']],
  },
  {
    commands: ['ZREM'],
    complexity: 'O(M log N) for M members given and a set of N.',
    history: [['2.4.0', 'Takes several members.']],
  },
  {
    commands: ['ZREMRANGEBYRANK', 'ZREMRANGEBYSCORE', 'ZREMRANGEBYLEX', 'ZPOPMIN', 'ZPOPMAX'],
    complexity: 'O(M log N) for M members removed from a set of N.',
  },
  { commands: ['ZRANGE'], complexity: RANGE, history: [['6.2.0', 'Takes `BYSCORE`, `BYLEX`, `REV` and `LIMIT`.']] },
  {
    commands: ['ZREVRANGE'],
    complexity: RANGE,
    deprecated: { since: '6.2.0', replacedBy: '`ZRANGE key start stop REV`' },
  },
  {
    commands: ['ZRANGEBYSCORE'],
    complexity: RANGE,
    deprecated: { since: '6.2.0', replacedBy: '`ZRANGE key min max BYSCORE`' },
    history: [['2.0.0', 'Takes `WITHSCORES`.']],
  },
  {
    commands: ['ZREVRANGEBYSCORE'],
    complexity: RANGE,
    deprecated: { since: '6.2.0', replacedBy: '`ZRANGE key max min BYSCORE REV`' },
    history: [['2.1.6', 'A bound can be left out of the range, with `(`.']],
  },
  {
    commands: ['ZRANGEBYLEX'],
    complexity: RANGE,
    deprecated: { since: '6.2.0', replacedBy: '`ZRANGE key min max BYLEX`' },
  },
  {
    commands: ['ZREVRANGEBYLEX'],
    complexity: RANGE,
    deprecated: { since: '6.2.0', replacedBy: '`ZRANGE key max min BYLEX REV`' },
  },
  { commands: ['ZRANGESTORE'], complexity: 'O(log N + M log M) for M members stored from a set of N.' },
  {
    commands: ['BZPOPMIN', 'BZPOPMAX'],
    complexity: 'O(K + log N) for K keys and a set of N members.',
    history: [['6.0.0', FRACTIONAL_TIMEOUT]],
  },
  { commands: ['ZMPOP', 'BZMPOP'], complexity: 'O(K + M log N) for K keys, and M members removed from a set of N.' },
  {
    commands: ['ZUNION', 'ZUNIONSTORE'],
    complexity: 'O(N log N) for N members in all the sets.',
    history: [['8.8.0', 'Takes `AGGREGATE COUNT`.']],
  },
  { commands: ['ZDIFF', 'ZDIFFSTORE'], complexity: 'O(N log N) for N members in all the sets.' },
  {
    commands: ['ZINTER', 'ZINTERSTORE'],
    complexity: 'O(N*K + M log M) for K sets, N members in the smallest and M in the result.',
    history: [['8.8.0', 'Takes `AGGREGATE COUNT`.']],
  },
  { commands: ['ZINTERCARD'], complexity: 'O(N*K) for K sets, of which the smallest has N members.' },
  { commands: ['ZRANDMEMBER'], complexity: 'O(M log N) at most, for M members returned from a set of N.' },
  { commands: ['ZSCAN'], complexity: 'O(N) for a `COUNT` of N. A small set comes whole.' },
];
