import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { bytesFor } from '../../types/bitmap/bits.ts';
import { mayHaveLength } from '../shared/string-ranges.ts';

const HASH_SIGN = 35;

/** The next word as a bit offset. Given a `fieldWidth`, `#n` stands for the offset of the nth field of that width. */
export function readBitOffset(call: Call, fieldWidth?: number): number {
  const word = call.args.next();
  const indexed = fieldWidth !== undefined && word.length > 0 && word.at(0) === HASH_SIGN;
  const offset = indexed ? Number(word.range(1).toInteger()) * fieldWidth : Number(word.toInteger());
  if (offset >= 0 && mayHaveLength(call, bytesFor(offset + 1))) return offset;
  throw new ReplyError('ERR bit offset is not an integer or out of range');
}
