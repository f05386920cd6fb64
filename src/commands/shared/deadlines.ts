import { ReplyError } from '../../base/errors.ts';
import { addInt64, type Int64, multiplyInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { type Args, doubleOf, int64Of } from '../../resp/args.ts';
import type { Entry } from '../../store/records.ts';
import { traitsOf } from './traits.ts';

/** Seconds or milliseconds, from now or from the epoch. */
export const TIME_UNITS = ['EX', 'PX', 'EXAT', 'PXAT'] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

export const TIME_SYNTAX =
  'EX seconds:int | PX milliseconds:int | EXAT unix-time-seconds:time | PXAT unix-time-milliseconds:time';

export const EXPIRE_CONDITIONS = ['NX', 'XX', 'GT', 'LT'] as const;
export type ExpireCondition = (typeof EXPIRE_CONDITIONS)[number];

/** Reads the rest of `args` as EXPIRE's options. */
export function readExpireConditions(args: Args): ExpireCondition[] {
  const conditions: ExpireCondition[] = [];
  while (!args.done) {
    const condition = args.acceptOneOf(EXPIRE_CONDITIONS);
    if (!condition) throw new ReplyError(`ERR Unsupported option ${args.text().split('\0', 1)[0]}`);
    if (!conditions.includes(condition)) conditions.push(condition);
  }
  if (conditions.includes('NX') && conditions.length > 1)
    throw new ReplyError('ERR NX and XX, GT or LT options at the same time are not compatible');
  if (conditions.includes('GT') && conditions.includes('LT'))
    throw new ReplyError('ERR GT and LT options at the same time are not compatible');
  return conditions;
}

/** Whether a deadline may replace the current one. A key or field without one counts as living for ever. */
export function allows(condition: ExpireCondition, current: Int64 | undefined, wanted: Int64): boolean {
  if (current === undefined) return condition === 'NX' || condition === 'LT';
  return condition === 'XX' || (condition === 'GT' && wanted > current) || (condition === 'LT' && wanted < current);
}

export const invalidExpireTime = ({ command }: Call): ReplyError =>
  new ReplyError(`ERR invalid expire time in '${command.name}' command`);

/** The deadline in Unix milliseconds. Throws if it overflows. */
export function toDeadline(call: Call, amount: Int64, unit: TimeUnit): Int64 {
  const milliseconds = unit === 'EX' || unit === 'EXAT' ? multiplyInt64(amount, 1000) : amount;
  const relative = unit === 'EX' || unit === 'PX';
  const deadline = relative && milliseconds !== undefined ? addInt64(milliseconds, call.db.now) : milliseconds;
  if (deadline === undefined) throw invalidExpireTime(call);
  return deadline;
}

/** `toDeadline` for an argument that must be positive, as SET's. */
export function positiveDeadline(call: Call, word: Slice, unit: TimeUnit): Int64 {
  const amount = int64Of(word);
  if (amount <= 0) throw invalidExpireTime(call);
  return toDeadline(call, amount, unit);
}

/** Removes a key that was given a time in the past. */
export function deleteOverdue(call: Call, key: Slice, entry: Entry): void {
  const { db, log } = call;
  if (traitsOf(call).pastTimeExpires) {
    // Looking up an expired key is what removes, counts, announces and logs it.
    db.keys.setDeadline(entry, db.now - 1, null);
    db.keys.findForWrite(key);
    log.skip();
  } else {
    db.keys.deleteFound(entry);
    log.insteadDelete(key, 'expire');
  }
}

/** Gives a key a deadline, or deletes it if that has passed. Logs the outcome, which a late replay must not alter. */
export function expireAt(call: Call, key: Slice, entry: Entry, deadline: Int64, options: Slice[] = []): void {
  const { db, log } = call;
  if (db.keys.isPast(deadline)) deleteOverdue(call, key, entry);
  else {
    db.keys.setDeadline(entry, deadline);
    if (log.active) log.insteadAll(['PEXPIREAT', key, deadline, ...options]);
  }
}

/** When a blocking command gives up, for a timeout in seconds with a fraction. Undefined for 0, which waits for ever. */
export function timeoutInSeconds({ db }: Call, word: Slice): number | undefined {
  const seconds = doubleOf(word, 'ERR timeout is not a float or out of range');
  // Twelve digits drop the error of the multiplication, which must not round up to another millisecond.
  return timeoutDeadline(Math.ceil(Number((seconds * 1000).toPrecision(12))), db.now);
}

export function timeoutInMilliseconds({ db }: Call, word: Slice): number | undefined {
  return timeoutDeadline(Number(int64Of(word, 'ERR timeout is not an integer or out of range')), db.now);
}

function timeoutDeadline(milliseconds: number, now: number): number | undefined {
  if (milliseconds + now >= 2 ** 63) throw new ReplyError('ERR timeout is out of range');
  if (milliseconds < 0) throw new ReplyError('ERR timeout is negative');
  return milliseconds === 0 ? undefined : now + milliseconds;
}
