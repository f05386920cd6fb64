import { ReplyError, syntaxError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Args } from '../../resp/args.ts';

export interface MultiPopRequest<End extends string> {
  readonly keys: Slice[];
  readonly end: End;
  readonly count: number;
}

const readKeyCount = (args: Args): number => args.integerBetween(1, INT64_MAX, 'ERR numkeys should be greater than 0');

/** `numkeys key... end [COUNT count]`, as LMPOP and ZMPOP take it. `ends` are its keywords, such as MIN and MAX. */
export function readMultiPop<End extends string>(args: Args, ends: readonly End[]): MultiPopRequest<End> {
  const keys = args.take(readKeyCount(args));
  const end = args.acceptOneOf(ends);
  if (!end) throw syntaxError();
  const count = args.acceptWith('COUNT') ? args.integerBetween(1, INT64_MAX, 'ERR count should be greater than 0') : 1;
  args.expectEnd();
  return { keys, end, count };
}

/** `numkeys key...`, as SINTERCARD takes it. */
export function readCountedKeys(args: Args): Slice[] {
  const count = readKeyCount(args);
  if (count > args.remaining) throw new ReplyError("ERR Number of keys can't be greater than number of args");
  return args.take(count);
}

/** The value of SINTERCARD's and ZINTERCARD's LIMIT, where 0 means none. */
export const readCardinalityLimit = (args: Args): number =>
  args.integerBetween(0, INT64_MAX, "ERR LIMIT can't be negative") || Infinity;

/** The optional count of LPOP, SPOP and their like. */
export const readPopCount = (args: Args): number =>
  args.integerBetween(0, INT64_MAX, 'ERR value is out of range, must be positive');
