import type { Words } from '../../wire/connection.ts';
import { mapScalars } from '../normalizers.ts';
import type { CommandTuning, FuzzFamily } from '../tuning.ts';

const PATTERNS = ['#', 'string*', 'string*', 'hash*->a', 'hash*->1', 'hash*->', 'hash*', '*', 'plain'];

const has = (words: Words, keyword: string): boolean => words.some((word) => word.toUpperCase() === keyword);

function leavesOrderOpen(words: Words): string | false {
  const patterns = words.filter((_, at) => at > 0 && words[at - 1].toUpperCase() === 'BY');
  if (patterns.some((pattern) => !pattern.includes('*'))) {
    return !has(words, 'STORE') && 'The source may be a set, which has no order of its own.';
  }
  return patterns.length > 0 && has(words, 'ALPHA') && 'Elements with equal weights come in any order.';
}

const tuning: CommandTuning = {
  arguments: {
    key: (dice) => dice.key(dice.pick(['list', 'set', 'sorted-set'] as const)),
    destination: (dice) => dice.key('list'),
    'by-pattern': (dice) => dice.pick(PATTERNS),
    'get-pattern': (dice) => dice.pick(PATTERNS),
  },
  skip: leavesOrderOpen,
  // Redis 7.4's SORT fails if the last float that any command read was out of range. This reads a good one.
  prelude: ['ZADD', 'absent', 'XX', '1', 'a'],
  // ALPHA takes texts that differ only after a zero byte for equal, so they come in any order.
  compare: (reply) => mapScalars(reply, (value) => ({ ...value, text: value.text.split('\0')[0] })),
};

export default { commands: { SORT: tuning, SORT_RO: tuning } } satisfies FuzzFamily;
