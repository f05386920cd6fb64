import { ReplyError, syntaxError } from '../../base/errors.ts';
import { INT64_MAX, INT64_MIN, type Int64, toInt64 } from '../../base/int64.ts';
import {
  addLongDoubles,
  compareLongDoubles,
  formatLongDouble,
  isFiniteLongDouble,
  LARGEST_LONG_DOUBLE,
  type LongDouble,
  negateLongDouble,
  parseLongDouble,
} from '../../base/long-double.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { type Args, int64Of } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';
import type { Entry } from '../../store/records.ts';
import { deleteOverdue, positiveDeadline, TIME_SYNTAX, TIME_UNITS, type TimeUnit } from '../shared/deadlines.ts';

/** INCREX counts in integers or in floats, by the same rules. */
interface Arithmetic<Value> {
  readonly event: 'incrby' | 'incrbyfloat';
  readonly zero: Value;
  readonly lowest: Value;
  readonly highest: Value;
  /** `name` is what an error calls the word. */
  parse(word: Slice, name: string): Value;
  /** Like `parse`, for the key's string. */
  parseStored(value: Slice): Value;
  /** The sum may lie beyond `lowest` or `highest`. */
  add(a: Value, b: Value): Value;
  /** Throws if the type cannot hold the difference. */
  subtract(a: Value, b: Value): Value;
  isBelow(a: Value, b: Value): boolean;
  format(value: Value): string;
  reply(reply: Reply, value: Value): void;
}

const INTEGERS: Arithmetic<bigint> = {
  event: 'incrby',
  zero: 0n,
  lowest: INT64_MIN,
  highest: INT64_MAX,
  parse: (word, name) => BigInt(int64Of(word, `ERR ${name} is not an integer or out of range`)),
  parseStored: (value) => BigInt(int64Of(value)),
  add: (a, b) => a + b,
  subtract(a, b) {
    if (toInt64(a - b) === undefined) throw new ReplyError('ERR applied increment would overflow');
    return a - b;
  },
  isBelow: (a, b) => a < b,
  format: String,
  reply: (reply, value) => reply.integer(toInt64(value) as Int64),
};

function finite(value: LongDouble, error: string): LongDouble {
  if (!isFiniteLongDouble(value)) throw new ReplyError(error);
  return value;
}

const FLOATS: Arithmetic<LongDouble> = {
  event: 'incrbyfloat',
  zero: { significand: 0n, exponent: 0 },
  lowest: negateLongDouble(LARGEST_LONG_DOUBLE),
  highest: LARGEST_LONG_DOUBLE,
  parse(word, name) {
    const value = parseLongDouble(word.toString());
    if (!value) throw new ReplyError(`ERR ${name} is not a valid float`);
    return value;
  },
  parseStored: (value) => finite(FLOATS.parse(value, 'value'), 'ERR value cannot be Infinity'),
  add: addLongDoubles,
  subtract: (a, b) => finite(addLongDoubles(a, negateLongDouble(b)), 'ERR applied increment would be Infinity'),
  isBelow: (a, b) => compareLongDoubles(a, b) < 0,
  format: formatLongDouble,
  reply: (reply, value) => reply.decimal(formatLongDouble(value)),
};

interface Options {
  integer?: bigint;
  float?: LongDouble;
  /** The bounds are read last, once it is known which kind of number they are. */
  lowerBound?: Slice;
  upperBound?: Slice;
  saturates?: boolean;
  expiry?: { readonly unit: TimeUnit; readonly time: Slice };
  persists?: boolean;
  /** ENX: a key that has a TTL keeps it. */
  onlyFirstTtl?: boolean;
}

/** No option may be repeated. */
function readOption(args: Args, options: Options): void {
  const lacksAmount = options.integer === undefined && !options.float;
  const lacksExpiry = !options.expiry && !options.persists;
  const unit = lacksExpiry && args.acceptOneOf(TIME_UNITS);
  if (unit) options.expiry = { unit, time: args.next() };
  else if (lacksAmount && args.accept('BYINT')) options.integer = INTEGERS.parse(args.next(), 'Increment');
  else if (lacksAmount && args.accept('BYFLOAT'))
    options.float = finite(FLOATS.parse(args.next(), 'Increment'), 'ERR BYFLOAT increment cannot be Infinity');
  else if (!options.lowerBound && args.accept('LBOUND')) options.lowerBound = args.next();
  else if (!options.upperBound && args.accept('UBOUND')) options.upperBound = args.next();
  else if (!options.saturates && args.accept('SATURATE')) options.saturates = true;
  else if (lacksExpiry && !options.onlyFirstTtl && args.accept('PERSIST')) options.persists = true;
  else if (!options.persists && !options.onlyFirstTtl && args.accept('ENX')) options.onlyFirstTtl = true;
  else throw syntaxError();
}

function boundsOf<Value>(numbers: Arithmetic<Value>, { lowerBound, upperBound }: Options): [Value, Value] {
  const lower = lowerBound ? numbers.parse(lowerBound, 'LBOUND') : numbers.lowest;
  const upper = upperBound ? numbers.parse(upperBound, 'UBOUND') : numbers.highest;
  if (numbers.isBelow(upper, lower)) throw new ReplyError("ERR LBOUND can't be greater than UBOUND");
  return [lower, upper];
}

interface Update {
  readonly value: Slice;
  readonly event: Arithmetic<unknown>['event'];
  readonly deadline: Int64 | undefined;
  readonly persists: boolean | undefined;
}

function store(call: Call, key: Slice, found: Entry | undefined, { value, event, deadline, persists }: Update): void {
  const { db, log } = call;
  if (deadline !== undefined && db.keys.isPast(deadline)) return found && deleteOverdue(call, key, found);
  const entry = found ? db.strings.replace(found, value, event) : db.strings.set(key, value, event);
  if (deadline !== undefined) {
    db.keys.setDeadline(entry, deadline);
    log.instead('SET', key, value, 'PXAT', deadline);
  } else if (persists) {
    db.keys.clearDeadline(entry);
    log.instead('SET', key, value);
  } else log.instead('SET', key, value, 'KEEPTTL');
}

function increment<Value>(call: Call, key: Slice, numbers: Arithmetic<Value>, amount: Value, options: Options): void {
  const { db, reply } = call;
  const { expiry, onlyFirstTtl, persists } = options;
  const [lower, upper] = boundsOf(numbers, options);
  if (onlyFirstTtl && !expiry) throw new ReplyError('ERR ENX flag requires an expiration');
  const deadline = expiry && positiveDeadline(call, expiry.time, expiry.unit);
  const entry = db.keys.findForWrite(key);
  const current = entry ? numbers.parseStored(db.strings.of(entry)) : numbers.zero;
  const sum = numbers.add(current, amount);
  const passedBound = numbers.isBelow(sum, lower) ? lower : numbers.isBelow(upper, sum) ? upper : undefined;
  const refused = passedBound !== undefined && !options.saturates;
  const result = refused ? current : (passedBound ?? sum);
  reply.array(2);
  numbers.reply(reply, result);
  numbers.reply(reply, numbers.subtract(result, current));
  if (refused) return;
  const keepsTtl = onlyFirstTtl && entry && db.keys.deadlineOf(entry) !== undefined;
  const value = Slice.from(numbers.format(result));
  store(call, key, entry, { value, event: numbers.event, deadline: keepsTtl ? undefined : deadline, persists });
}

export const increx = command({
  name: 'INCREX',
  summary: 'Adds to the number at a key within bounds, and can change its TTL. Returns the result and what was added.',
  since: '8.8.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: `key [BYFLOAT float:float | BYINT integer:int] [SATURATE] [LBOUND lowerbound] [UBOUND upperbound] [${TIME_SYNTAX} | PERSIST] [ENX]`,
  keys: ['RW access update'],
  run(call) {
    const { args } = call;
    const key = args.next();
    const options: Options = {};
    while (!args.done) readOption(args, options);
    if (options.float) increment(call, key, FLOATS, options.float, options);
    else increment(call, key, INTEGERS, options.integer ?? 1n, options);
  },
});
