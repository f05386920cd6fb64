import { wrongArity } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { Database } from '../../store/database.ts';
import { positiveDeadline, TIME_UNITS, type TimeUnit } from '../shared/deadlines.ts';
import { sameOrFirst } from './options.ts';

interface SetOptions {
  condition?: 'NX' | 'XX';
  get: boolean;
  expiry?: TimeUnit | 'KEEPTTL';
  time?: Slice;
}

const CONDITIONS = ['NX', 'XX'] as const;
const SET_EXPIRIES = [...TIME_UNITS, 'KEEPTTL'] as const;

function readSetOptions(args: Args): SetOptions {
  const options: SetOptions = { condition: undefined, get: false, expiry: undefined, time: undefined };
  while (!args.done) {
    const expiry = args.acceptOneOf(SET_EXPIRIES);
    if (expiry) {
      options.expiry = sameOrFirst(options.expiry, expiry);
      if (expiry !== 'KEEPTTL') options.time = args.next();
    } else if (args.accept('GET')) options.get = true;
    else options.condition = sameOrFirst(options.condition, args.acceptOneOf(CONDITIONS));
  }
  return options;
}

function setUntil({ db, log }: Call, key: Slice, value: Slice, deadline: Int64, unit: TimeUnit): void {
  db.keys.setDeadline(db.strings.set(key, value, 'set', true), deadline);
  if (log.active && unit !== 'PXAT') log.instead('SET', key, value, 'PXAT', deadline);
}

function setWithOptions(call: Call, key: Slice, value: Slice): void {
  const { args, db, reply, log } = call;
  const { condition, get, expiry, time } = readSetOptions(args);
  const deadline = time && positiveDeadline(call, time, expiry as TimeUnit);
  if (get) reply.bulkOrNull(db.strings.findForRead(key));
  if (condition && (db.keys.findForWrite(key) !== undefined) !== (condition === 'XX'))
    return get ? undefined : reply.null();
  if (deadline !== undefined) setUntil(call, key, value, deadline, expiry as TimeUnit);
  else {
    db.strings.set(key, value, 'set', expiry === 'KEEPTTL');
    if (get) log.insteadAll(args.toArray().filter((word, index) => index < 3 || !word.is('GET')));
  }
  if (!get) reply.ok();
}

const set = command({
  name: 'SET',
  summary: 'Stores a string at a key, in place of whatever it held.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  syntax:
    'key value [NX | XX] [GET] [EX seconds:int | PX milliseconds:int | EXAT unix-time-seconds:time | ' +
    'PXAT unix-time-milliseconds:time | KEEPTTL]',
  keys: ['RW access update variable_flags'],
  findKeys(args) {
    const reads = args.toArray().some((word, index) => index >= 3 && word.is('GET'));
    return [{ index: 1, flags: reads ? ['RW', 'access', 'update'] : ['OW', 'update'] }];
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
  setUntil(call, key, args.next(), deadline, unit);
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

function readPairs({ args, command }: Call): Slice[] {
  if (args.remaining % 2 !== 0) throw wrongArity(command.name);
  return args.rest();
}

function setPairs(db: Database, pairs: readonly Slice[]): void {
  db.strings.ensureRoomForAll(pairs);
  for (let i = 0; i < pairs.length; i += 2) db.strings.set(pairs[i], pairs[i + 1]);
}

const mset = command({
  name: 'MSET',
  summary: 'Stores several strings at once.',
  since: '1.0.1',
  flags: ['write', 'denyoom'],
  syntax: '(key value)...',
  keys: ['OW update'],
  tips: ['request_policy:multi_shard', 'response_policy:all_succeeded'],
  run(call) {
    setPairs(call.db, readPairs(call));
    call.reply.ok();
  },
});

const msetnx = command({
  name: 'MSETNX',
  summary: 'Stores several strings at once, if none of their keys exists.',
  since: '1.0.1',
  flags: ['write', 'denyoom'],
  syntax: '(key value)...',
  keys: ['OW insert'],
  run(call) {
    const { db, reply } = call;
    const pairs = readPairs(call);
    if (pairs.some((word, index) => index % 2 === 0 && db.keys.findForWrite(word))) return reply.flag(false);
    setPairs(db, pairs);
    reply.flag(true);
  },
});

export const setCommands = [set, setnx, setex, psetex, getset, mset, msetnx];
