import { ReplyError } from '../../base/errors.ts';
import { addInt64, type Int64 } from '../../base/int64.ts';
import {
  addLongDoubles,
  formatLongDouble,
  isFiniteLongDouble,
  type LongDouble,
  parseLongDouble,
} from '../../base/long-double.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { int64Of } from '../../resp/args.ts';

function increment({ db, reply }: Call, key: Slice, amount: Int64): void {
  const entry = db.keys.findForWrite(key);
  const sum = addInt64(entry ? int64Of(db.strings.of(entry)) : 0, amount);
  if (sum === undefined) throw new ReplyError('ERR increment or decrement would overflow');
  db.strings.setInteger(key, entry, sum, 'incrby');
  reply.integer(sum);
}

const incr = command({
  name: 'INCR',
  summary: 'Adds one to the integer at a key, which starts from 0.',
  since: '1.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key',
  keys: ['RW access update'],
  run: (call) => increment(call, call.args.next(), 1),
});

const decr = command({
  ...incr,
  name: 'DECR',
  summary: 'Takes one from the integer at a key, which starts from 0.',
  run: (call) => increment(call, call.args.next(), -1),
});

const incrby = command({
  ...incr,
  name: 'INCRBY',
  summary: 'Adds to the integer at a key, which starts from 0.',
  syntax: 'key increment:int',
  run: (call) => increment(call, call.args.next(), call.args.int64()),
});

const decrby = command({
  ...incr,
  name: 'DECRBY',
  summary: 'Subtracts from the integer at a key, which starts from 0.',
  syntax: 'key decrement:int',
  run(call) {
    const key = call.args.next();
    const amount = addInt64(0, -call.args.int64());
    if (amount === undefined) throw new ReplyError('ERR decrement would overflow');
    increment(call, key, amount);
  },
});

function longDoubleOf(text: string): LongDouble {
  const value = parseLongDouble(text);
  if (!value) throw new ReplyError('ERR value is not a valid float');
  return value;
}

const incrbyfloat = command({
  ...incr,
  name: 'INCRBYFLOAT',
  summary: 'Adds to the decimal number at a key, which starts from 0.',
  since: '2.6.0',
  syntax: 'key increment:float',
  run({ args, db, reply, log }) {
    const key = args.next();
    const entry = db.keys.findForWrite(key);
    const sum = addLongDoubles(longDoubleOf(entry ? db.strings.of(entry).toString() : '0'), longDoubleOf(args.text()));
    if (!isFiniteLongDouble(sum)) throw new ReplyError('ERR increment would produce NaN or Infinity');
    const value = Slice.from(formatLongDouble(sum));
    if (entry) db.strings.replace(entry, value, 'incrbyfloat');
    else db.strings.set(key, value, 'incrbyfloat');
    reply.bulk(value);
    // A replica on another processor might round the sum differently.
    log.instead('SET', key, value, 'KEEPTTL');
  },
});

export const counterCommands = [incr, decr, incrby, decrby, incrbyfloat];
