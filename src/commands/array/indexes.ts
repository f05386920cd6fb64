import { ReplyError } from '../../base/errors.ts';
import { INT64_MAX, toUInt64, UINT64_MAX, type UInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';
import { MAX_INDEX } from '../../types/array/indexes.ts';

/** No index needs more, whatever zeros and spaces lead it. */
const LONGEST_INDEX = 1024;

/** Redis takes what C's `strtoull` does, in which a minus counts down from 2^64. */
function parseLoosely(word: Slice): UInt64 | undefined {
  if (word.length > LONGEST_INDEX) return undefined;
  const [, sign, digits] = /^[ \t-\r]*([+-]?)(\d+)$/.exec(word.toString().split('\0', 1)[0]) ?? [];
  if (digits === undefined || BigInt(digits) > UINT64_MAX) return undefined;
  return toUInt64(BigInt.asUintN(64, BigInt(sign + digits)));
}

export function indexOf(word: Slice, largest = MAX_INDEX): UInt64 {
  const index = word.toInteger() ?? parseLoosely(word);
  if (index === undefined || index < 0 || index > largest) throw new ReplyError('ERR invalid array index');
  return index;
}

export const readRange = (args: Args): [from: UInt64, to: UInt64] => [indexOf(args.next()), indexOf(args.next())];

/** The number after LIMIT. */
export function readLimit(args: Args): number {
  const limit = args.integer();
  if (limit <= 0) throw new ReplyError('ERR LIMIT must be positive');
  return limit;
}

/** The protocol's integers are signed, so the upper half of the indexes needs another type. */
export function replyWithIndex(reply: Reply, index: UInt64): void {
  if (typeof index === 'number' || index <= INT64_MAX) reply.integer(index);
  else reply.bigNumber(String(index));
}

export function replyWithElement(reply: Reply, index: UInt64, value: Slice): void {
  reply.array(2);
  replyWithIndex(reply, index);
  reply.bulk(value);
}
