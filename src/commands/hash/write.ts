import { ReplyError, wrongArity } from '../../base/errors.ts';
import { addInt64 } from '../../base/int64.ts';
import { addLongDoubles, formatLongDouble, isFiniteLongDouble, parseLongDouble } from '../../base/long-double.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { int64Of } from '../../resp/args.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { logDeadline } from './fields.ts';

/** Returns how many fields are new. */
function setFields({ args, db, command: { name } }: Call): number {
  const key = args.next();
  if (args.remaining % 2 !== 0) throw wrongArity(name);
  const hash = db.collections.findOrCreate(key, HashValue);
  const sizeBefore = hash.size;
  hash.expect(args.remaining / 2);
  const fields = db.collections.memberListIfHeard();
  while (!args.done) {
    fields?.push(args.peek());
    hash.set(args.next(), args.next());
  }
  db.collections.changed(hash, 'hset', fields);
  return hash.size - sizeBefore;
}

const hset = command({
  name: 'HSET',
  summary: 'Stores fields in a hash, and counts those that are new.',
  since: '2.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key (field value)...',
  keys: ['RW update'],
  run(call) {
    call.reply.integer(setFields(call));
  },
});

const hmset = command({
  name: 'HMSET',
  summary: 'Stores fields in a hash. HSET has replaced it.',
  since: '2.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key (field value)...',
  keys: ['RW update'],
  run(call) {
    setFields(call);
    call.reply.ok();
  },
});

const hsetnx = command({
  name: 'HSETNX',
  summary: 'Stores a field in a hash unless it is there already.',
  since: '2.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key field value',
  keys: ['RW insert'],
  run({ args, db, reply }) {
    const hash = db.collections.findOrCreate(args.next(), HashValue);
    const field = args.next();
    if (hash.find(field) !== undefined) return reply.flag(false);
    hash.set(field, args.next());
    db.collections.changed(hash, 'hset', [field]);
    reply.flag(true);
  },
});

const hdel = command({
  name: 'HDEL',
  summary: 'Deletes fields from a hash, and counts those that it found.',
  since: '2.0.0',
  flags: ['write', 'fast'],
  syntax: 'key field...',
  keys: ['RW delete'],
  run({ args, db, reply }) {
    const hash = db.collections.findForWrite(args.next(), HashValue);
    if (!hash) return reply.integer(0);
    const sizeBefore = hash.size;
    const deleted = db.collections.memberListIfHeard();
    while (!args.done) {
      const field = args.next();
      if (hash.delete(field)) deleted?.push(field);
    }
    if (hash.size < sizeBefore) db.collections.changed(hash, 'hdel', deleted);
    reply.integer(sizeBefore - hash.size);
  },
});

const hincrby = command({
  name: 'HINCRBY',
  summary: 'Adds an integer to a field, which starts from 0.',
  since: '2.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key field increment:int',
  keys: ['RW access update'],
  run({ args, db, reply }) {
    const key = args.next();
    const field = args.next();
    const increment = args.int64();
    const hash = db.collections.findOrCreate(key, HashValue);
    const current = hash.get(field);
    const sum = addInt64(current ? int64Of(current, 'ERR hash value is not an integer') : 0, increment);
    if (sum === undefined) throw new ReplyError('ERR increment or decrement would overflow');
    hash.set(field, Slice.from(sum), true);
    db.collections.changed(hash, 'hincrby', [field]);
    reply.integer(sum);
  },
});

const hincrbyfloat = command({
  name: 'HINCRBYFLOAT',
  summary: 'Adds a number with a fraction to a field, which starts from 0.',
  since: '2.6.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key field increment:float',
  keys: ['RW access update'],
  run(call) {
    const { args, db, reply, log } = call;
    const key = args.next();
    const field = args.next();
    const increment = parseLongDouble(args.text());
    if (!increment) throw new ReplyError('ERR value is not a valid float');
    if (!isFiniteLongDouble(increment)) throw new ReplyError('ERR value is NaN or Infinity');
    const hash = db.collections.findOrCreate(key, HashValue);
    const handle = hash.find(field);
    const current = parseLongDouble(handle === undefined ? '0' : hash.valueAt(handle).toString());
    if (!current) throw new ReplyError('ERR hash value is not a float');
    const sum = addLongDoubles(current, increment);
    if (!isFiniteLongDouble(sum)) throw new ReplyError('ERR increment would produce NaN or Infinity');
    const deadline = handle === undefined ? undefined : hash.deadlineAt(handle);
    const value = Slice.from(formatLongDouble(sum));
    hash.set(field, value, true);
    db.collections.changed(hash, 'hincrbyfloat', [field]);
    // The result is logged, since another machine may round otherwise. HSET drops the field's deadline.
    log.instead('HSET', key, field, value);
    if (deadline !== undefined) logDeadline(call, key, [field], deadline);
    reply.bulk(value);
  },
});

export const writeCommands = [hset, hmset, hsetnx, hdel, hincrby, hincrbyfloat];
