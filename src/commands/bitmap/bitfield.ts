import { ReplyError, syntaxError } from '../../base/errors.ts';
import { INT64_MAX, type Int64, toInt64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { KeyPosition } from '../../engine/key-specs.ts';
import type { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';
import { bytesFor, getField, setField } from '../../types/bitmap/bits.ts';
import { readBitOffset } from './offsets.ts';

const OVERFLOW_RULES = ['WRAP', 'SAT', 'FAIL'] as const;
type OverflowRule = (typeof OVERFLOW_RULES)[number];

interface FieldType {
  readonly signed: boolean;
  readonly width: number;
}

interface Operation {
  readonly action: 'GET' | 'SET' | 'INCRBY';
  readonly type: FieldType;
  readonly offset: number;
  readonly operand: bigint;
  readonly overflow: OverflowRule;
}

function readFieldType(args: Args): FieldType {
  const text = args.text();
  const signed = text[0] === 'i';
  const width = Number(text.slice(1));
  if (/^[iu][1-9]\d?$/.test(text) && width <= (signed ? 64 : 63)) return { signed, width };
  throw new ReplyError(
    'ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is.',
  );
}

function readOverflowRule(args: Args): OverflowRule {
  const rule = args.acceptOneOf(OVERFLOW_RULES);
  if (!rule) throw new ReplyError('ERR Invalid OVERFLOW type specified');
  return rule;
}

function readAction(args: Args): Operation['action'] {
  if (args.acceptWith('GET', 2)) return 'GET';
  if (args.acceptWith('SET', 3)) return 'SET';
  if (args.acceptWith('INCRBY', 3)) return 'INCRBY';
  throw syntaxError();
}

function readOperations(call: Call): Operation[] {
  const { args } = call;
  const operations: Operation[] = [];
  let overflow: OverflowRule = 'WRAP';
  while (!args.done) {
    if (args.acceptWith('OVERFLOW')) {
      overflow = readOverflowRule(args);
      continue;
    }
    const action = readAction(args);
    const type = readFieldType(args);
    const offset = readBitOffset(call, type.width);
    operations.push({ action, type, offset, overflow, operand: action === 'GET' ? 0n : BigInt(args.int64()) });
  }
  return operations;
}

const wrap = ({ signed, width }: FieldType, value: bigint): bigint =>
  signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);

const largestOf = ({ signed, width }: FieldType): bigint => (1n << BigInt(signed ? width - 1 : width)) - 1n;

/** What the field is to hold, or undefined when it overflows under FAIL. */
function outcomeOf({ action, type, operand, overflow }: Operation, old: bigint): bigint | undefined {
  const wanted = action === 'SET' ? operand : old + operand;
  const wrapped = wrap(type, wanted);
  if (wrapped === wanted || overflow === 'WRAP') return wrapped;
  if (overflow === 'FAIL') return undefined;
  const largest = largestOf(type);
  // Redis compares in 64 bits, where a negative value for SET can come out as too large instead of too small.
  const looksTooLarge = action === 'SET' && (!type.signed || largest - wanted > INT64_MAX);
  if (wanted > largest || looksTooLarge) return largest;
  return type.signed ? -largest - 1n : 0n;
}

/** Answers each operation, and returns whether any changed the string. Growth counts once a write has succeeded. */
function perform(operations: readonly Operation[], content: Slice, reply: Reply, grew = false): boolean {
  let changed = false;
  reply.array(operations.length);
  for (const operation of operations) {
    const { action, type, offset } = operation;
    const old = wrap(type, getField(content, offset, type.width));
    const value = action === 'GET' ? old : outcomeOf(operation, old);
    if (value === undefined) {
      reply.null();
      continue;
    }
    reply.integer(toInt64(action === 'SET' ? old : value) as Int64);
    if (value !== old) setField(content, offset, type.width, value);
    changed ||= value !== old || (grew && action !== 'GET');
  }
  return changed;
}

function runBitfield(call: Call, mayWrite: boolean): void {
  const { args, db, reply } = call;
  const key = args.next();
  const operations = readOperations(call);
  const writtenBits = operations.reduce(
    (end, { action, offset, type }) => (action === 'GET' ? end : Math.max(end, offset + type.width)),
    0,
  );
  if (writtenBits === 0) return void perform(operations, db.strings.findForRead(key) ?? new Slice(), reply);
  if (!mayWrite) throw new ReplyError('ERR BITFIELD_RO only supports the GET subcommand');
  db.strings.modify(key, db.keys.findForWrite(key), bytesFor(writtenBits), 'setbit', (content, grew) =>
    perform(operations, content, reply, grew),
  );
}

/** A request that is not plainly free of writes needs the right to write. */
function findBitfieldKey(args: Args): KeyPosition[] {
  let at = 2;
  while (at < args.count && (args.at(at).is('GET') || args.at(at).is('OVERFLOW'))) at += args.at(at).is('GET') ? 3 : 2;
  return [{ index: 1, flags: at === args.count ? ['RO', 'access'] : ['RW', 'access', 'update'] }];
}

const bitfield = command({
  name: 'BITFIELD',
  summary: 'Reads, writes and increments integers of any width within a string.',
  since: '3.2.0',
  flags: ['write', 'denyoom'],
  syntax:
    'key [GET (encoding offset:int) | [OVERFLOW (WRAP | SAT | FAIL)] ' +
    '(SET (encoding offset:int value:int) | INCRBY (encoding offset:int increment:int))]...',
  keys: ['RW access update variable_flags'],
  findKeys: findBitfieldKey,
  run: (call) => runBitfield(call, true),
});

const bitfieldRo = command({
  name: 'BITFIELD_RO',
  summary: 'Reads integers of any width within a string.',
  since: '6.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key [GET (encoding offset:int)]...',
  keys: ['RO access'],
  run: (call) => runBitfield(call, false),
});

export const bitfieldCommands = [bitfield, bitfieldRo];
