import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { type Args, int64Of } from '../../resp/args.ts';
import {
  BIT_OPERATIONS,
  type Bit,
  type BitOperation,
  bytesFor,
  combineBits,
  countBits,
  findBit,
  getBit,
  setBit,
} from '../../types/bitmap/bits.ts';
import { clampRange, isBackwardsFromEnd, type Range } from '../shared/string-ranges.ts';
import { traitsOf } from '../shared/traits.ts';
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

interface BitRange {
  readonly start: Int64;
  readonly end: Int64 | undefined;
  readonly unit: number;
}

/** `[start [end [BYTE | BIT]]]`. */
function readOpenRange(args: Args): BitRange {
  if (args.remaining > 3) throw syntaxError();
  const start = args.done ? 0 : args.int64();
  const end = args.done ? undefined : args.next();
  const unit = readUnit(args);
  return { start, end: end && int64Of(end), unit };
}

/** `[start end [BYTE | BIT]]`. */
function readClosedRange(call: Call): BitRange {
  const { args } = call;
  if (args.remaining === 1 || args.remaining > 3) throw syntaxError();
  const start = args.done ? 0 : args.int64();
  const end = args.done ? -1 : args.int64();
  const ignoresUnit = !traitsOf(call).checksBitRangeFirst && isBackwardsFromEnd(start, end);
  return { start, end, unit: ignoresUnit ? 8 : readUnit(args) };
}

/** The string at `key`, with the range that `read` gives for it. Releases differ in which they check first. */
function findWithRange(call: Call, key: Slice, read: () => BitRange): (BitRange & { value: Slice }) | undefined {
  const range = traitsOf(call).checksBitRangeFirst ? read() : undefined;
  const value = call.db.strings.findForRead(key);
  if (!value) return undefined;
  const { start, end, unit } = range ?? read();
  return { value, start, end, unit };
}

const bitcount = command({
  name: 'BITCOUNT',
  summary: 'Counts the set bits in a string, or in a part of it.',
  since: '2.6.0',
  flags: ['readonly'],
  syntax: 'key [start:int end:int [BYTE | BIT]]',
  keys: ['RO access'],
  run(call) {
    const { args, reply } = call;
    const read = (): BitRange => (traitsOf(call).bitcountEndIsOptional ? readOpenRange(args) : readClosedRange(call));
    const found = findWithRange(call, args.next(), read);
    if (!found) return reply.integer(0);
    const { value, start, end = -1, unit } = found;
    if (isBackwardsFromEnd(start, end)) return reply.integer(0);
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
  run(call) {
    const { args, reply } = call;
    const key = args.next();
    const bit = args.int64();
    if (bit !== 0 && bit !== 1) throw new ReplyError('ERR The bit argument must be 1 or 0.');
    const found = findWithRange(call, key, () => readOpenRange(args));
    if (!found) return reply.integer(bit ? NOT_FOUND : 0);
    const { value, start, end, unit } = found;
    const { from, to } = bitRange(value, start, end ?? -1, unit);
    // Without an end, the string counts as followed by zeros.
    const otherwise = bit === 0 && end === undefined && from < to ? to : NOT_FOUND;
    reply.integer(findBit(value, bit, from, to) ?? otherwise);
  },
});

const LATER_OPERATIONS = { DIFF: '8.2.0', DIFF1: '8.2.0', ANDOR: '8.2.0', ONE: '8.2.0' };

function expectSources(operation: BitOperation, count: number): void {
  if (operation === 'NOT' && count > 1) throw new ReplyError('ERR BITOP NOT must be called with a single source key.');
  if (['DIFF', 'DIFF1', 'ANDOR'].includes(operation) && count < 2)
    throw new ReplyError(`ERR BITOP ${operation} must be called with at least two source keys.`);
}

const bitop = command({
  name: 'BITOP',
  summary: 'Combines strings bit by bit, and stores the result.',
  since: '2.6.0',
  flags: ['write', 'denyoom'],
  options: LATER_OPERATIONS,
  syntax: '(AND | OR | XOR | NOT | DIFF | DIFF1 | ANDOR | ONE) destkey:key key...',
  keys: ['OW update', 'RO access'],
  run({ args, db, reply, log }) {
    const operation = args.acceptOneOf(BIT_OPERATIONS);
    if (!operation) throw syntaxError();
    const destination = args.next();
    expectSources(operation, args.remaining);
    const sources = args.rest().map((key) => db.strings.findForRead(key)?.range() ?? new Slice());
    const result = combineBits(operation, sources);
    reply.integer(result.length);
    // A replica of an older release would not know a later operation, so it gets the outcome.
    const logsOutcome = operation in LATER_OPERATIONS;
    if (result.length > 0) {
      db.strings.markEdited(db.strings.set(destination, result));
      if (logsOutcome) log.instead('SET', destination, result);
    } else if (db.keys.delete(destination) && logsOutcome) log.instead('DEL', destination);
  },
});

export const bitCommands = [getbit, setbit, bitcount, bitpos, bitop];
