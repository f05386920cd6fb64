import { syntaxError } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Database } from '../../store/database.ts';
import { deleteOverdue, positiveDeadline, TIME_SYNTAX, type TimeUnit } from '../shared/deadlines.ts';
import { traitsOf } from '../shared/traits.ts';
import { COMPARISON_SYNTAX, COMPARISONS, type Comparison, isComparison, satisfies } from './comparisons.ts';
import { CONDITIONS, type Condition, SET_EXPIRIES, sameOrFirst } from './options.ts';

class SetOptions {
  condition: Condition | undefined = undefined;
  comparison: Comparison | undefined = undefined;
  get = false;
  expiry: TimeUnit | 'KEEPTTL' | undefined = undefined;
  time: Slice | undefined = undefined;
}

function readCondition(call: Call, options: SetOptions): void {
  const { args } = call;
  if (options.comparison && !traitsOf(call).setTakesConditionAfterComparison) throw syntaxError();
  const condition = args.acceptOneOf(CONDITIONS);
  if (condition) options.condition = sameOrFirst(options.condition, condition);
  else if (options.condition) throw syntaxError();
  else {
    const kind = sameOrFirst(options.comparison?.kind, args.acceptOneOf(COMPARISONS));
    options.comparison = { kind, operand: args.next() };
  }
}

function readSetOptions(call: Call): SetOptions {
  const { args } = call;
  const options = new SetOptions();
  while (!args.done) {
    const expiry = args.acceptOneOf(SET_EXPIRIES);
    if (expiry) {
      options.expiry = sameOrFirst(options.expiry, expiry);
      if (expiry !== 'KEEPTTL') options.time = args.next();
    } else if (args.accept('GET')) options.get = true;
    else readCondition(call, options);
  }
  return options;
}

function maySet(db: Database, key: Slice, { condition, comparison }: SetOptions): boolean {
  if (!condition && !comparison) return true;
  const entry = db.keys.findForWrite(key);
  if (condition && (entry !== undefined) !== (condition === 'XX')) return false;
  return !comparison || satisfies(entry && db.strings.of(entry), comparison);
}

/** A request that is `portable` has the same effect on any replica at any time, and is logged as it came. */
function setUntil(call: Call, key: Slice, value: Slice, deadline: Int64, portable = false): void {
  const { db, log } = call;
  if (db.keys.isPast(deadline) && traitsOf(call).setDeletesWhenPast) {
    const entry = db.keys.findForWrite(key);
    return entry && deleteOverdue(call, key, entry);
  }
  db.keys.setDeadline(db.strings.set(key, value, 'set', true), deadline);
  if (log.active && !portable) log.instead('SET', key, value, 'PXAT', deadline);
}

function setWithOptions(call: Call, key: Slice, value: Slice): void {
  const { db, reply, log } = call;
  const options = readSetOptions(call);
  const { get, comparison, expiry, time } = options;
  const deadline = time && positiveDeadline(call, time, expiry as TimeUnit);
  if (get) reply.bulkOrNull(db.strings.findForRead(key));
  if (!maySet(db, key, options)) return get ? undefined : reply.null();
  if (deadline !== undefined) setUntil(call, key, value, deadline, expiry === 'PXAT' && !comparison);
  else {
    db.strings.set(key, value, 'set', expiry === 'KEEPTTL');
    if (get || comparison) log.insteadAll(['SET', key, value, ...(expiry ? [expiry] : [])]);
  }
  if (!get) reply.ok();
}

const set = command({
  name: 'SET',
  summary: 'Stores a string at a key, in place of whatever it held.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  options: { IFEQ: { redis: '8.4.0', valkey: '8.1.0' }, IFNE: '8.4.0', IFDEQ: '8.4.0', IFDNE: '8.4.0' },
  syntax: `key value [NX | XX | ${COMPARISON_SYNTAX}] [GET] [${TIME_SYNTAX} | KEEPTTL]`,
  keys: ['RW access update variable_flags'],
  findKeys(args) {
    const options = args.toArray().slice(3);
    if (options.some((word) => word.is('GET'))) return [{ index: 1, flags: ['RW', 'access', 'update'] }];
    return [{ index: 1, flags: [options.some(isComparison) ? 'RW' : 'OW', 'update'] }];
  },
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const value = args.next();
    if (!args.done) return setWithOptions(call, key, value);
    db.strings.set(key, value);
    reply.ok();
  },
});

const setnx = command({
  name: 'SETNX',
  summary: 'Stores a string at a key that does not exist.',
  since: '1.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key value',
  keys: ['OW insert'],
  run({ args, db, reply }) {
    const key = args.next();
    if (db.keys.findForWrite(key)) return reply.flag(false);
    db.strings.set(key, args.next());
    reply.flag(true);
  },
});

function setForTime(call: Call, unit: TimeUnit): void {
  const { args, reply } = call;
  const key = args.next();
  const deadline = positiveDeadline(call, args.next(), unit);
  setUntil(call, key, args.next(), deadline);
  reply.ok();
}

const setex = command({
  name: 'SETEX',
  summary: 'Stores a string for a number of seconds.',
  since: '2.0.0',
  flags: ['write', 'denyoom'],
  syntax: 'key seconds:int value',
  keys: ['OW update'],
  run: (call) => setForTime(call, 'EX'),
});

const psetex = command({
  ...setex,
  name: 'PSETEX',
  summary: 'Stores a string for a number of milliseconds.',
  since: '2.6.0',
  syntax: 'key milliseconds:int value',
  run: (call) => setForTime(call, 'PX'),
});

const getset = command({
  name: 'GETSET',
  summary: 'Stores a string, and returns the one that it replaces.',
  since: '1.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key value',
  keys: ['RW access update'],
  run({ args, db, reply, log }) {
    const key = args.next();
    const value = args.next();
    reply.bulkOrNull(db.strings.findForRead(key));
    db.strings.set(key, value);
    log.instead('SET', key, value);
  },
});

export const setCommands = [set, setnx, setex, psetex, getset];
