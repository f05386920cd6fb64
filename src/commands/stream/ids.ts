import { ReplyError } from '../../base/errors.ts';
import { toUInt64, UINT64_MAX, type UInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Args } from '../../resp/args.ts';
import { type IdRange, StreamId } from '../../types/stream/id.ts';

const MAX_ID_LENGTH = 127;
const DASH = 45;
const OPENING_BRACKET = 40;

export const invalidId = (): ReplyError => new ReplyError('ERR Invalid stream ID specified as stream command argument');

/** Redis falls back on C's strtoull, which takes spaces, a sign and leading zeros, and wraps a negative number around. */
function parseUnsigned(word: Slice): UInt64 | undefined {
  const canonical = word.toInteger();
  if (canonical !== undefined) return canonical < 0 ? undefined : canonical;
  const match = /^[ \t-\r]*([+-]?)(\d+)$/.exec(word.toString());
  if (!match || BigInt(match[2]) > UINT64_MAX) return undefined;
  return toUInt64(BigInt.asUintN(64, BigInt(match[1] + match[2])));
}

/** `ms-seq`, or `ms` alone, which takes `defaultSeq`. */
export function parseId(word: Slice, defaultSeq: UInt64 = 0): StreamId | undefined {
  if (word.length > MAX_ID_LENGTH) return undefined;
  let dash = 0;
  while (dash < word.length && word.at(dash) !== DASH) dash++;
  const ms = parseUnsigned(word.range(0, dash));
  const seq = dash < word.length ? parseUnsigned(word.range(dash + 1)) : defaultSeq;
  return ms === undefined || seq === undefined ? undefined : new StreamId(ms, seq);
}

export function idOf(word: Slice, defaultSeq: UInt64 = 0): StreamId {
  const id = parseId(word, defaultSeq);
  if (!id) throw invalidId();
  return id;
}

/** `idOf` that also takes `-` and `+` for the least and the greatest id. */
export function boundOf(word: Slice, defaultSeq: UInt64 = 0): StreamId {
  if (word.is('-')) return StreamId.MIN;
  return word.is('+') ? StreamId.MAX : idOf(word, defaultSeq);
}

const isExclusive = (word: Slice): boolean => word.length > 1 && word.at(0) === OPENING_BRACKET;

export function startOf(word: Slice): StreamId {
  const id = isExclusive(word) ? idOf(word.range(1)).next() : boundOf(word);
  if (!id) throw new ReplyError('ERR invalid start ID for the interval');
  return id;
}

function endOf(word: Slice): StreamId {
  const id = isExclusive(word) ? idOf(word.range(1), UINT64_MAX).previous() : boundOf(word, UINT64_MAX);
  if (!id) throw new ReplyError('ERR invalid end ID for the interval');
  return id;
}

export const rangeOf = (start: Slice, end: Slice): IdRange => ({ start: startOf(start), end: endOf(end) });

export const readIds = (args: Args): StreamId[] => args.rest().map((word) => idOf(word));
