import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import { type Args, int64Of } from '../../resp/args.ts';
import { type Bit, bytesFor, combineBits, countBits, findBit, getBit, setBit } from '../../types/bitmap/bits.ts';
import { clampRange, isBackwardsFromEnd, type Range } from '../shared/string-ranges.ts';
import { readBitOffset } from './offsets.ts';

const NOT_FOUND = -1;

const getbit = command({
  name: 'GETBIT',
  summary: 'Returns one bit of a string.',
  since: '2.2.0',
  flags: ['readonly', 'fast'],
  syntax: 'key offset:int',
  keys: ['RO access'],
  run(call) {
    const key = call.args.next();
    const offset = readBitOffset(call);
    const value = call.db.strings.findForRead(key);
    call.reply.integer(value ? getBit(value, offset) : 0);
  },
});

const setbit = command({
  name: 'SETBIT',
  summary: 'Sets or clears one bit of a string, and returns what it was.',
  since: '2.2.0',
  flags: ['write', 'denyoom'],
  syntax: 'key offset:int value:int',
  keys: ['RW access update'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const offset = readBitOffset(call);
    const bit = args.integerBetween(0, 1, 'ERR bit is not an integer or out of range') as Bit;
    db.strings.modify(key, db.keys.findForWrite(key), bytesFor(offset + 1), 'setbit', (content, grew) => {
      const old = getBit(content, offset);
      setBit(content, offset, bit);
      reply.integer(old);
      return grew || old !== bit;
    });
  },
});

/** The bits in one step of a range. The unit must be the last word. */
function readUnit(args: Args): number {
  const unit = args.acceptOneOf(['BYTE', 'BIT']);
  args.expectEnd();
  return unit === 'BIT' ? 1 : 8;
}

function bitRange(value: Slice, start: Int64, end: Int64, unit: number): Range {
  const { from, to } = clampRange(start, end, (value.length * 8) / unit);
  return { from: from * unit, to: to * unit };
}

const bitcount = command({
  name: 'BITCOUNT',
  summary: 'Counts the set bits in a string, or in a part of it.',
  since: '2.6.0',
  flags: ['readonly'],
  syntax: 'key [start:int end:int [BYTE | BIT]]',
  keys: ['RO access'],
  run({ args, db, reply }) {
    const key = args.next();
    if (args.remaining === 1 || args.remaining > 3) throw syntaxError();
    const start = args.done ? 0 : args.int64();
    const end = args.done ? -1 : args.int64();
    const unit = readUnit(args);
    const value = db.strings.findForRead(key);
    if (!value || isBackwardsFromEnd(start, end)) return reply.integer(0);
    const { from, to } = bitRange(value, start, end, unit);
    reply.integer(countBits(value, from, to));
  },
});

const bitpos = command({
  name: 'BITPOS',
  summary: 'Finds the first set or clear bit in a string, or in a part of it.',
  since: '2.8.7',
  flags: ['readonly'],
  syntax: 'key bit:int [start:int [end:int [BYTE | BIT]]]',
  keys: ['RO access'],
  run({ args, db, reply }) {
    const key = args.next();
    const bit = args.int64();
    if (bit !== 0 && bit !== 1) throw new ReplyError('ERR The bit argument must be 1 or 0.');
    if (args.remaining > 3) throw syntaxError();
    const start = args.done ? 0 : args.int64();
    const endWord = args.done ? undefined : args.next();
    const unit = readUnit(args);
    const end = endWord ? int64Of(endWord) : -1;
    const value = db.strings.findForRead(key);
    if (!value) return reply.integer(bit ? NOT_FOUND : 0);
    const { from, to } = bitRange(value, start, end, unit);
    // Without an end, the string counts as followed by zeros.
    const otherwise = bit === 0 && !endWord && from < to ? to : NOT_FOUND;
    reply.integer(findBit(value, bit, from, to) ?? otherwise);
  },
});

const bitop = command({
  name: 'BITOP',
  summary: 'Combines strings bit by bit, and stores the result.',
  since: '2.6.0',
  flags: ['write', 'denyoom'],
  syntax: '(AND | OR | XOR | NOT) destkey:key key...',
  keys: ['OW update', 'RO access'],
  run({ args, db, reply }) {
    const operation = args.acceptOneOf(['AND', 'OR', 'XOR', 'NOT']);
    if (!operation) throw syntaxError();
    const destination = args.next();
    if (operation === 'NOT' && args.remaining > 1)
      throw new ReplyError('ERR BITOP NOT must be called with a single source key.');
    const sources = args.rest().map((key) => db.strings.findForRead(key)?.range() ?? new Slice());
    const result = combineBits(operation, sources);
    if (result.length === 0) db.keys.delete(destination);
    else db.strings.markEdited(db.strings.set(destination, result));
    reply.integer(result.length);
  },
});

export const bitCommands = [getbit, setbit, bitcount, bitpos, bitop];
