import { ConfigurationError } from '../../base/errors.ts';
import { type ValueSyntax, yesNo } from './parameter.ts';

const KINDS = ['cpu', 'net', 'mem'] as const;
const WORDS = ['no', 'yes', ...KINDS];

type Kinds = readonly (typeof KINDS)[number][];

/** The syntax of `cluster-slot-stats-enabled`: `no`, `yes` for all kinds of figure, or some of them. */
export const slotStatsKinds: ValueSyntax<Kinds> = {
  multiWord: true,
  parse(text) {
    const words = text.toLowerCase().split(' ');
    if (words.some((word) => !WORDS.includes(word))) {
      throw new ConfigurationError(`argument(s) must be one of the following: ${WORDS.join(', ')}`);
    }
    return KINDS.filter((kind) => words.includes(kind) || words.includes('yes'));
  },
  format: (kinds) => (kinds.length === KINDS.length ? 'yes' : kinds.join(' ') || 'no'),
};

/** Valkey has all kinds or none. */
export const allOrNoSlotStats: ValueSyntax<Kinds> = {
  parse: (text) => (yesNo.parse(text, undefined) ? KINDS : []),
  format: slotStatsKinds.format,
};
