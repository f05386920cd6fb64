import { syntaxError } from '../../base/errors.ts';
import { TIME_UNITS } from '../shared/deadlines.ts';

export const CONDITIONS = ['NX', 'XX'] as const;
export type Condition = (typeof CONDITIONS)[number];
export const SET_EXPIRIES = [...TIME_UNITS, 'KEEPTTL'] as const;

/** An option of SET or GETEX may be repeated, but not joined by its rival. */
export function sameOrFirst<Option>(earlier: Option | undefined, option: Option | undefined): Option {
  if (option === undefined || (earlier !== undefined && earlier !== option)) throw syntaxError();
  return option;
}
