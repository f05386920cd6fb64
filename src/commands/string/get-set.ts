import { syntaxError, wrongArity } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { Slice } from '../../resp/slice.ts';
import { positiveDeadline, TIME_UNITS, type TimeUnit } from '../shared/deadlines.ts';

const get = command({
  name: 'GET',
  summary: 'Returns the string at a key.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO access'],
  run({ args, db, reply }) {
    reply.bulkOrNull(db.readString(args.next()));
  },
});

const getdel = command({
  name: 'GETDEL',
  summary: 'Returns a string and deletes its key.',
  since: '6.2.0',
  flags: ['write', 'fast'],
  syntax: 'key',
  keys: ['RW access delete'],
  run({ args, db, reply, log }) {
    const key = args.next();
    const entry = db.read(key);
    if (!entry) return reply.null();
    reply.bulk(db.stringOf(entry));
    db.remove(entry);
    log.instead('DEL', key);
  },
});

const mget = command({
  name: 'MGET',
  summary: 'Returns the strings at several keys, with null for a key that holds none.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key...',
  keys: ['RO access'],
  tips: ['request_policy:multi_shard'],
  run({ args, db, reply }) {
    reply.array(args.remaining);
    while (!args.done) {
      const entry = db.read(args.next());
      if (entry && db.isString(entry)) reply.bulk(db.stringOf(entry));
      else reply.null();
    }
  },
});

interface SetOptions {
  condition?: 'NX' | 'XX';
  get: boolean;
  expiry?: TimeUnit | 'KEEPTTL';
  time?: Slice;
}

const CONDITIONS = ['NX', 'XX'] as const;
const SET_EXPIRIES = [...TIME_UNITS, 'KEEPTTL'] as const;

/** An option may be repeated, but not joined by its rival. */
function sameOrFirst<Option>(earlier: Option | undefined, option: Option | undefined): Option {
  if (option === undefined || (earlier !== undefined && earlier !== option)) throw syntaxError();
  return option;
}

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

function setUntil({ db, log }: Call, key: Slice, value: Slice, deadline: Int64): void {
  db.setDeadline(db.setString(key, value, 'set', true), deadline);
  if (log.active) log.instead('SET', key, value, 'PXAT', deadline);
}

function setWithOptions(call: Call, key: Slice, value: Slice): void {
  const { args, db, reply, log } = call;
  const { condition, get, expiry, time } = readSetOptions(args);
  const deadline = time && positiveDeadline(call, time, expiry as TimeUnit);
  if (get) reply.bulkOrNull(db.readString(key));
  if (condition && (db.edit(key) !== undefined) !== (condition === 'XX')) return get ? undefined : reply.null();
  if (deadline !== undefined) setUntil(call, key, value, deadline);
  else {
    db.setString(key, value, 'set', expiry === 'KEEPTTL');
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
    db.setString(key, value);
    reply.ok();
  },
});

const mset = command({
  name: 'MSET',
  summary: 'Stores several strings at once.',
  since: '1.0.1',
  flags: ['write', 'denyoom'],
  syntax: '(key value)...',
  keys: ['OW update'],
  tips: ['request_policy:multi_shard', 'response_policy:all_succeeded'],
  run({ args, db, reply }) {
    if (args.remaining % 2 !== 0) throw wrongArity('mset');
    const pairs = args.rest();
    db.ensureRoomForStrings(pairs);
    for (let i = 0; i < pairs.length; i += 2) db.setString(pairs[i], pairs[i + 1]);
    reply.ok();
  },
});

export const getAndSetCommands = [get, getdel, mget, set, mset];
