import { ReplyError } from '../../../base/errors.ts';
import { INT64_MAX } from '../../../base/int64.ts';
import type { Slice } from '../../../bytes/slice.ts';
import type { Call } from '../../../engine/call.ts';
import type { Args } from '../../../resp/args.ts';
import { HashValue } from '../../../types/hash/hash.ts';
import { type ExpireCondition, invalidExpireTime, type TimeUnit, toDeadline } from '../../shared/deadlines.ts';

// The commands with `FIELDS` do the same in every release, but Redis 7.4, Redis 8.8 and Valkey each read their arguments
// by other rules, and refuse them in other words. A grammar is one set of those rules.

export interface ExpireRequest {
  readonly deadline: number;
  readonly conditions: readonly ExpireCondition[];
  readonly fields: Slice[];
}

/** What HGETEX or HSETEX is asked to do. */
export interface AccessRequest {
  /** HGETEX's fields, or HSETEX's fields and values in turn. */
  words: Slice[];
  expiry?: TimeUnit | 'PERSIST' | 'KEEPTTL';
  deadline?: number;
  fieldCondition?: 'FNX' | 'FXX';
  keyCondition?: 'NX' | 'XX';
}

/** Each method reads all that follows the key. */
export interface FieldGrammar {
  /** HEXPIRE and its variants. */
  expire(call: Call, unit: TimeUnit): ExpireRequest;
  /** HTTL and its variants. */
  fieldsToRead(call: Call): Slice[];
  /** HPERSIST and HGETDEL. */
  fieldsToChange(call: Call): Slice[];
  getex(call: Call): AccessRequest;
  setex(call: Call): AccessRequest;
  /** Makes whole seconds of a time. */
  round(seconds: number): number;
}

/** The latest deadline that Redis takes for a field. */
export const MAX_FIELD_DEADLINE = 2 ** 46 - 1;
export const FIELD_CONDITIONS = ['FNX', 'FXX'] as const;
export const BAD_EXPIRE_COUNT = 'ERR Parameter `numFields` should be greater than 0';

/** Runs `read`. If that refuses the request, a key of another type is the error to tell first. */
export function afterTypeCheck<Request>({ args, db }: Call, read: () => Request): Request {
  try {
    return read();
  } catch (error) {
    db.collections.findForWrite(args.at(1), HashValue);
    throw error;
  }
}

/** Redis's `FIELDS numfields field...`, where it ends the command. */
export function readFinalFields(args: Args, countError = 'ERR Number of fields must be a positive integer'): Slice[] {
  if (!args.accept('FIELDS')) {
    throw new ReplyError('ERR Mandatory argument FIELDS is missing or not at the right position');
  }
  if (args.integerBetween(1, INT64_MAX, countError) !== args.remaining) {
    throw new ReplyError('ERR The `numfields` parameter must match the number of arguments');
  }
  return args.rest();
}

/** A time by Redis's rules. */
export function readFieldDeadline(call: Call, unit: TimeUnit): number {
  const amount = call.args.int64();
  if (amount < 0) throw new ReplyError('ERR invalid expire time, must be >= 0');
  const deadline = toDeadline(call, amount, unit);
  if (deadline > MAX_FIELD_DEADLINE) throw invalidExpireTime(call);
  return Number(deadline);
}
