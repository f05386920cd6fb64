import { COMMON_WORDS } from './dice.ts';
import { roundedTo } from './normalizers.ts';
import type { FuzzFamily, Probe } from './tuning.ts';

const roughly = roundedTo(1_000_000);

const CONTENTS: Record<string, (key: string) => Probe[]> = {
  string: (key) => [{ words: ['GET', key] }],
  list: (key) => [{ words: ['LRANGE', key, '0', '-1'] }],
  set: (key) => [{ words: ['SMEMBERS', key], compare: 'unordered' }],
  zset: (key) => [{ words: ['ZRANGE', key, '0', '-1', 'WITHSCORES'] }],
  hash: (key) => [
    { words: ['HGETALL', key], compare: 'unordered-pairs' },
    { words: ['HPTTL', key, 'FIELDS', String(COMMON_WORDS.length), ...COMMON_WORDS], compare: roughly },
  ],
  stream: (key) => [{ words: ['XRANGE', key, '-', '+'] }, { words: ['XINFO', 'GROUPS', key] }],
};

/** The probes that show all of one key. */
export const probesOf = (key: string, type: string, families: readonly FuzzFamily[]): Probe[] => [
  { words: ['TYPE', key] },
  { words: ['PTTL', key], compare: roughly },
  ...(CONTENTS[type]?.(key) ?? []),
  ...families.flatMap(({ newType }) => (newType?.name === type ? newType.contents(key) : [])),
];
