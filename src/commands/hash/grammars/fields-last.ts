import { wrongArity } from '../../../base/errors.ts';
import type { Call } from '../../../engine/call.ts';
import { EXPIRE_CONDITIONS, TIME_UNITS, type TimeUnit } from '../../shared/deadlines.ts';
import { ANY_ORDER, BAD_COUNT, MOST_FIELDS, missingFields, readSetOption } from './any-order.ts';
import {
  type AccessRequest,
  afterTypeCheck,
  BAD_EXPIRE_COUNT,
  type ExpireRequest,
  type FieldGrammar,
  readFieldDeadline,
  readFinalFields,
} from './grammar.ts';

function readExpire(call: Call, unit: TimeUnit): ExpireRequest {
  const deadline = readFieldDeadline(call, unit);
  const condition = call.args.acceptOneOf(EXPIRE_CONDITIONS);
  return { deadline, conditions: condition ? [condition] : [], fields: readFinalFields(call.args, BAD_EXPIRE_COUNT) };
}

function readGetex(call: Call): AccessRequest {
  const { args } = call;
  const unit = args.acceptOneOf(TIME_UNITS);
  if (unit && args.remaining < 3) throw wrongArity('hgetex');
  const deadline = unit && readFieldDeadline(call, unit);
  return { expiry: unit ?? args.acceptOneOf(['PERSIST']), deadline, words: readFinalFields(args) };
}

function readSetex(call: Call): AccessRequest {
  const { args } = call;
  const request: AccessRequest = { words: [] };
  while (!args.accept('FIELDS')) {
    if (args.done) throw missingFields();
    readSetOption(call, request);
  }
  if (args.remaining < 3) throw wrongArity('hsetex');
  if (args.integerBetween(1, MOST_FIELDS, BAD_COUNT) * 2 !== args.remaining) throw wrongArity('hsetex');
  return { ...request, words: args.rest() };
}

/** Redis 7.4 and 8.0: the fields end the command. */
export const FIELDS_LAST: FieldGrammar = {
  ...ANY_ORDER,
  expire: (call, unit) => afterTypeCheck(call, () => readExpire(call, unit)),
  getex: (call) => afterTypeCheck(call, () => readGetex(call)),
  setex: readSetex,
};
