import { ReplyError } from '../../base/errors.ts';
import { addInt64, type Int64, multiplyInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { doubleOf, int64Of } from '../../resp/args.ts';
import type { Entry } from '../../store/records.ts';

/** Seconds or milliseconds, from now or from the epoch. */
export const TIME_UNITS = ['EX', 'PX', 'EXAT', 'PXAT'] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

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

/** Gives a key a deadline, or deletes it if that has passed. Logs the outcome, which a late replay must not alter. */
export function expireAt({ db, log }: Call, key: Slice, entry: Entry, deadline: Int64, options: Slice[] = []): void {
  if (db.keys.isPast(deadline)) {
    db.keys.deleteFound(entry);
    log.instead('DEL', key);
  } else {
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
