import { ReplyError, wrongArity } from '../../../base/errors.ts';
import type { Slice } from '../../../bytes/slice.ts';
import type { Call } from '../../../engine/call.ts';
import type { Args } from '../../../resp/args.ts';
import { EXPIRE_CONDITIONS, type ExpireCondition, TIME_UNITS, type TimeUnit } from '../../shared/deadlines.ts';
import {
  type AccessRequest,
  afterTypeCheck,
  BAD_EXPIRE_COUNT,
  type ExpireRequest,
  FIELD_CONDITIONS,
  type FieldGrammar,
  readFieldDeadline,
  readFinalFields,
} from './grammar.ts';

export const MOST_FIELDS = 2 ** 31 - 1;
export const BAD_COUNT = 'ERR invalid number of fields';

export const missingFields = (): ReplyError => new ReplyError('ERR missing FIELDS argument');
const unknownArgument = (args: Args): ReplyError =>
  new ReplyError(`ERR unknown argument: ${args.text().split('\0', 1)[0]}`);

/** Calls `readFields` after the word FIELDS, and `readOption` at each option before or after them. */
function readInAnyOrder(args: Args, readFields: () => Slice[], readOption: () => void): Slice[] {
  let words: Slice[] | undefined;
  while (!args.done) {
    if (!args.accept('FIELDS')) readOption();
    else if (words) throw new ReplyError('ERR FIELDS keyword specified multiple times');
    else words = readFields();
  }
  if (!words) throw missingFields();
  return words;
}

function readCounted(args: Args, wordsAField: number, countError: string): Slice[] {
  const count = args.integerBetween(1, MOST_FIELDS, countError) * wordsAField;
  if (count > args.remaining) throw new ReplyError('ERR wrong number of arguments');
  return args.take(count);
}

function readExpire(call: Call, unit: TimeUnit): ExpireRequest {
  const { args } = call;
  const deadline = readFieldDeadline(call, unit);
  const conditions = new Set<ExpireCondition>();
  const readFields = (): Slice[] => {
    if (args.remaining < 2) throw new ReplyError('ERR FIELDS requires at least numfields and one field argument');
    return readCounted(args, 1, BAD_EXPIRE_COUNT);
  };
  const fields = readInAnyOrder(args, readFields, () => {
    const condition = args.acceptOneOf(EXPIRE_CONDITIONS);
    if (!condition) throw unknownArgument(args);
    conditions.add(condition);
  });
  if (conditions.size > 1) throw new ReplyError('ERR Multiple condition flags specified');
  return { deadline, conditions: [...conditions], fields };
}

/** Reads a time with its unit, or `alternative`. */
function readExpiry(call: Call, request: AccessRequest, alternative: 'PERSIST' | 'KEEPTTL'): void {
  const { args } = call;
  const expiry = args.acceptOneOf(TIME_UNITS) ?? args.acceptOneOf([alternative]);
  if (!expiry) throw unknownArgument(args);
  if (request.expiry)
    throw new ReplyError(`ERR Only one of EX, PX, EXAT, PXAT or ${alternative} arguments can be specified`);
  request.expiry = expiry;
  if (expiry === 'PERSIST' || expiry === 'KEEPTTL') return;
  if (args.done) throw new ReplyError('ERR missing expire time');
  request.deadline = readFieldDeadline(call, expiry);
}

export function readSetOption(call: Call, request: AccessRequest): void {
  const condition = call.args.acceptOneOf(FIELD_CONDITIONS);
  if (!condition) return readExpiry(call, request, 'KEEPTTL');
  if (request.fieldCondition) throw new ReplyError('ERR Only one of FXX or FNX arguments can be specified');
  request.fieldCondition = condition;
}

function readAccess(call: Call, wordsAField: number, readOption: typeof readSetOption): AccessRequest {
  const { args, command } = call;
  const request: AccessRequest = { words: [] };
  const readFields = (): Slice[] => {
    if (args.done) throw wrongArity(command.name);
    return readCounted(args, wordsAField, BAD_COUNT);
  };
  request.words = readInAnyOrder(args, readFields, () => readOption(call, request));
  return request;
}

const readFields = (call: Call): Slice[] => afterTypeCheck(call, () => readFinalFields(call.args));

/** Redis 8.8: options may stand before or after the fields. */
export const ANY_ORDER: FieldGrammar = {
  expire: (call, unit) => afterTypeCheck(call, () => readExpire(call, unit)),
  fieldsToRead: readFields,
  fieldsToChange: readFields,
  getex: (call) =>
    afterTypeCheck(call, () => readAccess(call, 1, (_, request) => readExpiry(call, request, 'PERSIST'))),
  setex: (call) => readAccess(call, 2, readSetOption),
  round: Math.ceil,
};
