import { ReplyError, syntaxError } from '../../../base/errors.ts';
import type { Slice } from '../../../bytes/slice.ts';
import type { Call } from '../../../engine/call.ts';
import { Args, int64Of } from '../../../resp/args.ts';
import {
  invalidExpireTime,
  readExpireConditions,
  TIME_UNITS,
  type TimeUnit,
  toDeadline,
} from '../../shared/deadlines.ts';
import { CONDITIONS, sameOrFirst } from '../../string/options.ts';
import {
  type AccessRequest,
  afterTypeCheck,
  FIELD_CONDITIONS,
  type FieldGrammar,
  MAX_FIELD_DEADLINE,
} from './grammar.ts';

const badCount = (): ReplyError =>
  new ReplyError('ERR numfields should be greater than 0 and match the provided number of fields');

/** Reads up to the word FIELDS, and returns the options before it. As the last word, it does not count. */
function takeOptions(args: Args): Args {
  const start = args.position;
  while (args.remaining > 1) if (args.next().is('FIELDS')) return new Args(args.words.slice(start, args.position - 1));
  throw badCount();
}

function readCounted(args: Args, wordsAField = 1, error = badCount): Slice[] {
  const count = args.integer();
  if (count < 1 || count * wordsAField !== args.remaining) throw error();
  return args.rest();
}

/** Where a command has no options, any word will do for FIELDS. */
function readAfterAnyWord({ args }: Call, error: () => ReplyError): Slice[] {
  args.next();
  return readCounted(args, 1, error);
}

/** Valkey takes any 64-bit time. One beyond Redis's limit is cut to it, so that Redis can load what we write. */
function deadlineOf(call: Call, time: Slice, unit: TimeUnit): number {
  const amount = int64Of(time);
  if (amount < 0) throw invalidExpireTime(call);
  return Math.min(Number(toDeadline(call, amount, unit)), MAX_FIELD_DEADLINE);
}

function readAccess(call: Call, sets: boolean): AccessRequest {
  const options = takeOptions(call.args);
  const request: AccessRequest = { words: [] };
  let time: Slice | undefined;
  while (!options.done) {
    const expiry = options.acceptOneOf([...TIME_UNITS, sets ? 'KEEPTTL' : 'PERSIST']);
    if (expiry) {
      // Of a repeated EX, a primary rewrites only the last as PXAT.
      request.expiry = call.client.replays ? expiry : sameOrFirst(request.expiry, expiry);
      if (expiry !== 'KEEPTTL' && expiry !== 'PERSIST') time = options.next();
    } else if (sets) readCondition(options, request);
    else throw syntaxError();
  }
  request.words = readCounted(call.args, sets ? 2 : 1);
  request.deadline = afterTypeCheck(call, () => time && deadlineOf(call, time, request.expiry as TimeUnit));
  return request;
}

function readCondition(options: Args, request: AccessRequest): void {
  const ofKey = options.acceptOneOf(CONDITIONS);
  if (ofKey) request.keyCondition = sameOrFirst(request.keyCondition, ofKey);
  else request.fieldCondition = sameOrFirst(request.fieldCondition, options.acceptOneOf(FIELD_CONDITIONS));
}

/** Valkey 9: the fields end the command, and the options follow the rules of EXPIRE, GETEX and SET. */
export const VALKEY: FieldGrammar = {
  expire(call, unit) {
    const time = call.args.next();
    const conditions = readExpireConditions(takeOptions(call.args));
    const fields = readCounted(call.args);
    return { deadline: deadlineOf(call, time, unit), conditions, fields };
  },
  fieldsToRead: (call) => readAfterAnyWord(call, syntaxError),
  fieldsToChange: (call) => readAfterAnyWord(call, badCount),
  getex: (call) => readAccess(call, false),
  setex: (call) => readAccess(call, true),
  round: Math.round,
};
