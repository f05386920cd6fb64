import { syntaxError } from '../../base/errors.ts';

/** An option of SET or GETEX may be repeated, but not joined by its rival. */
export function sameOrFirst<Option>(earlier: Option | undefined, option: Option | undefined): Option {
  if (option === undefined || (earlier !== undefined && earlier !== option)) throw syntaxError();
  return option;
}
