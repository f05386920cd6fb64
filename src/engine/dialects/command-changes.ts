// What COMMAND INFO and COMMAND DOCS say otherwise in each release than in Redis 8.8. A changed flag also takes effect:
// with `no_multi`, Valkey's WATCH aborts a transaction. A command's history needs an entry here only where it differs by
// more than the versions that came later.

export interface CommandChange {
  /** Full names in lower case, with spaces between them: `get client|id`. */
  readonly of: string;
  /** Flags to add and to take away: `+stale -loading`. */
  readonly flags?: string;
  /** The same for tips. */
  readonly tips?: string;
  /** The same for the flags of each key. */
  readonly keyFlags?: string;
  /** Limits `keyFlags` to the keys at these places among the command's key specs. */
  readonly onKeys?: readonly number[];
  /** In place of the command's own. */
  readonly syntax?: string;
  /** Items to add to its history. */
  readonly history?: readonly (readonly [version: string, change: string])[];
  /** In place of its history, where that is not in the order of versions. */
  readonly wholeHistory?: CommandChange['history'];
  /** The versions of the items to take out of it. */
  readonly notInHistory?: readonly string[];
  readonly internal?: boolean;
  readonly deprecated?: false | { readonly since: string; readonly replacedBy: string };
}

export const SUBSCRIBING_AT_MAXMEMORY: CommandChange = { of: 'subscribe psubscribe ssubscribe', flags: '-denyoom' };

/** Redis 8.8 let more run while the data loads, and began to count subscriptions against `maxmemory`. */
const BEFORE_REDIS_8_8: CommandChange[] = [
  SUBSCRIBING_AT_MAXMEMORY,
  {
    of: 'cluster|links cluster|count-failure-reports cluster|replicas cluster|slaves cluster|keyslot',
    flags: '-loading',
  },
];

const OLDER_REDIS: CommandChange[] = [
  ...BEFORE_REDIS_8_8,
  { of: 'cluster|info cluster|nodes cluster|myid cluster|myshardid', flags: '-loading' },
];

export const REDIS_8_0_COMMANDS: readonly CommandChange[] = [
  ...OLDER_REDIS,
  { of: 'xread xreadgroup', keyFlags: '+incomplete' },
  { of: 'georadius georadiusbymember', keyFlags: '+incomplete', onKeys: [1, 2] },
];

export const REDIS_7_4_COMMANDS: readonly CommandChange[] = [
  ...OLDER_REDIS,
  { of: 'client|list', notInHistory: ['7.2.0', '7.4.0'] },
  { of: 'hexpire hpexpire hexpireat hpexpireat', flags: '+denyoom' },
  { of: 'httl hpttl', tips: '-nondeterministic_output' },
];

export const REDIS_7_2_COMMANDS: readonly CommandChange[] = [
  ...OLDER_REDIS,
  { of: 'client|list', notInHistory: ['7.2.0'] },
  { of: 'georadius_ro', notInHistory: ['7.0.0'] },
  { of: 'georadiusbymember', notInHistory: ['6.2.0'] },
  { of: 'georadiusbymember_ro', notInHistory: ['6.2.0', '7.0.0'] },
  { of: 'sinterstore', keyFlags: '-OW +RW', onKeys: [0] },
  { of: 'wait', flags: '-blocking' },
  { of: 'waitaof', flags: '-blocking +noscript' },
];

const VALKEY: CommandChange[] = [
  ...BEFORE_REDIS_8_8,
  { of: 'memory|malloc-stats memory|purge', flags: '+loading' },
  { of: 'multi watch', flags: '+no_multi' },
  { of: 'bgsave', history: [['8.1.0', 'Takes `CANCEL`.']] },
  { of: 'bitcount', history: [['8.0.0', 'The end of the range may be left out.']] },
  {
    of: 'client|kill',
    history: [
      ['8.0.0', 'Can filter by `MAXAGE`.'],
      ['8.0.0', '`TYPE` can be `primary`, which means the same as `master`.'],
      ['8.1.0', '`ID` takes several ids.'],
    ],
  },
  {
    of: 'client|list',
    notInHistory: ['7.2.0'],
    history: [
      ['8.0.0', '`TYPE` can be `primary`, which means the same as `master`.'],
      ['8.1.0', 'Takes the filters of CLIENT KILL.'],
    ],
  },
  { of: 'cluster|setslot', history: [['8.0.0', 'Takes `TIMEOUT`.']] },
  { of: 'cluster|slots', deprecated: false },
  {
    of: 'hello',
    wholeHistory: [
      ['8.1.0', 'Also reports the availability zone, if one is set.'],
      ['6.2.0', 'The version may be left out.'],
    ],
  },
  { of: 'set', history: [['8.1.0', 'Takes `IFEQ`.']] },
  { of: 'zscan', history: [['8.0.0', 'Takes `NOSCORES`.']] },
];

export const VALKEY_8_1_COMMANDS: readonly CommandChange[] = [
  ...VALKEY,
  {
    of: 'slowlog slowlog|get slowlog|help slowlog|len slowlog|reset',
    deprecated: { since: '8.1.0', replacedBy: '`COMMANDLOG`' },
  },
];

export const VALKEY_9_1_COMMANDS: readonly CommandChange[] = [
  ...VALKEY,
  {
    of:
      'client|caching client|capa client|getname client|getredir client|id client|no-evict client|no-touch ' +
      'client|reply client|setinfo client|setname select',
    flags: '+allow_busy',
  },
  { of: 'client|reply', flags: '+no_multi' },
  { of: 'cluster|syncslots', tips: '-nondeterministic_output', internal: true },
  { of: 'httl hpttl', tips: '-nondeterministic_output' },
  { of: 'hgetex', keyFlags: '-update' },
  { of: 'hsetex', keyFlags: '-update +insert' },
  { of: 'script|exists script|flush script|show', flags: '+stale' },
  { of: 'script|debug', syntax: '(YES | SYNC | NO) [engine]' },
  { of: 'cluster|replicate', syntax: '(node-id | NO ONE)', history: [['9.0.0', 'Takes `NO ONE`.']] },
  { of: 'acl|getuser acl|setuser', history: [['9.1.0', 'Has rules for databases.']] },
  { of: 'client|kill client|list', history: [['9.0.0', 'Takes more filters, and the negation of most.']] },
  { of: 'cluster|count-failure-reports', history: [['9.0.0', 'Counts only the reports of primaries with slots.']] },
  { of: 'cluster|shards cluster|slots', history: [['9.1.0', "Also reports each node's availability zone."]] },
  { of: 'geosearch geosearchstore', history: [['9.0.0', 'Takes `BYPOLYGON`.']] },
  { of: 'shutdown', history: [['9.0.0', 'Takes `SAFE` and `FAILOVER`.']] },
  {
    of:
      'brpoplpush georadius georadius_ro georadiusbymember georadiusbymember_ro getset hmset psetex quit rpoplpush ' +
      'setex setnx substr zrangebylex zrangebyscore zrevrange zrevrangebylex zrevrangebyscore',
    deprecated: false,
  },
];
