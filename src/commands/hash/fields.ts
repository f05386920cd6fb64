import { ReplyError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { Args } from '../../resp/args.ts';
import { invalidExpireTime, type TimeUnit, toDeadline } from '../shared/deadlines.ts';

export const FIELD_LIST_SYNTAX = 'FIELDS numfields:int field...';

/** The latest deadline that Redis takes for a field. */
const MAX_FIELD_DEADLINE = 2 ** 46 - 1;

/** The `now` for a hash's reading methods. Only a replica or a paused primary holds expired fields that it must hide. */
export const hideBefore = ({ engine, db }: Call): number => (engine.keyspace.state.expiryMode === 'hide' ? db.now : 0);

/** `FIELDS numfields field...`, which ends the command. */
export function readFieldList(args: Args, countError = 'ERR Number of fields must be a positive integer'): Slice[] {
  if (!args.accept('FIELDS')) {
    throw new ReplyError('ERR Mandatory argument FIELDS is missing or not at the right position');
  }
  if (args.integerBetween(1, INT64_MAX, countError) !== args.remaining) {
    throw new ReplyError('ERR The `numfields` parameter must match the number of arguments');
  }
  return args.rest();
}

export function readFieldDeadline(call: Call, unit: TimeUnit): number {
  const amount = call.args.int64();
  if (amount < 0) throw new ReplyError('ERR invalid expire time, must be >= 0');
  const deadline = toDeadline(call, amount, unit);
  if (deadline > MAX_FIELD_DEADLINE) throw invalidExpireTime(call);
  return Number(deadline);
}
