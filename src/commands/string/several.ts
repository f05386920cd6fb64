import { ReplyError, syntaxError, wrongArity } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Database } from '../../store/database.ts';
import { positiveDeadline, TIME_SYNTAX, type TimeUnit } from '../shared/deadlines.ts';
import { traitsOf } from '../shared/traits.ts';
import { CONDITIONS, type Condition, SET_EXPIRIES, sameOrFirst } from './options.ts';

function readPairs({ args, command }: Call): Slice[] {
  if (args.remaining % 2 !== 0) throw wrongArity(command.name);
  return args.rest();
}

function setPairs(db: Database, pairs: readonly Slice[]): void {
  db.strings.ensureRoomForAll(pairs);
  for (let i = 0; i < pairs.length; i += 2) db.strings.set(pairs[i], pairs[i + 1]);
}

const allKeysMeet = (db: Database, pairs: readonly Slice[], condition: Condition): boolean =>
  pairs.every((word, index) => index % 2 === 1 || (db.keys.findForWrite(word) !== undefined) === (condition === 'XX'));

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
    if (!allKeysMeet(db, pairs, 'NX')) return reply.flag(false);
    setPairs(db, pairs);
    reply.flag(true);
  },
});

interface MsetexOptions {
  readonly condition: Condition | undefined;
  readonly keepsTtl: boolean;
  readonly deadline: Int64 | undefined;
}

function readMsetexOptions(call: Call): MsetexOptions {
  const { args, client } = call;
  let condition: Condition | undefined;
  let expiry: TimeUnit | 'KEEPTTL' | undefined;
  let time: Slice | undefined;
  while (!args.done) {
    const next = args.acceptOneOf(SET_EXPIRIES);
    if (!next) condition = sameOrFirst(condition, args.acceptOneOf(CONDITIONS));
    // Of a repeated EX, a primary rewrites only the last as PXAT.
    else if (expiry && expiry !== next && !client.replays) throw syntaxError();
    else [expiry, time] = [next, next === 'KEEPTTL' ? undefined : args.next()];
  }
  const deadline = time && positiveDeadline(call, time, expiry as TimeUnit);
  return { condition, keepsTtl: expiry === 'KEEPTTL', deadline };
}

function setUntil(call: Call, key: Slice, value: Slice, deadline: Int64): void {
  const { db, log } = call;
  if (traitsOf(call).msetexAnnouncesTtlFirst) {
    // The store sends one event for each write, so two events in this order take two writes.
    const entry = db.strings.set(key, value, 'expire');
    db.keys.setDeadline(entry, deadline, null);
    db.strings.replace(entry, value, 'set');
  } else db.keys.setDeadline(db.strings.set(key, value), deadline);
  log.instead('SET', key, value, 'PXAT', deadline);
}

function setKeepingTtl({ db, log }: Call, key: Slice, value: Slice): void {
  db.strings.set(key, value, 'set', true);
  log.instead('SET', key, value, 'KEEPTTL');
}

const msetex = command({
  name: 'MSETEX',
  summary: 'Stores several strings at once, with one TTL for all.',
  since: { redis: '8.4.0', valkey: '9.1.0' },
  flags: ['write', 'denyoom'],
  syntax: `numkeys:int (key value)... [NX | XX] [${TIME_SYNTAX} | KEEPTTL]`,
  arity: -4,
  keys: ['OW update'],
  tips: ['request_policy:multi_shard', 'response_policy:all_succeeded'],
  run(call) {
    const { args, db, reply, log } = call;
    const count = args.integerBetween(1, 2 ** 31 - 1, 'ERR invalid numkeys value');
    if (count * 2 > args.remaining) throw new ReplyError('ERR wrong number of key-value pairs');
    const pairs = args.take(count * 2);
    const { condition, keepsTtl, deadline } = readMsetexOptions(call);
    if (condition && !allKeysMeet(db, pairs, condition)) return reply.flag(false);
    reply.flag(true);
    if (deadline === undefined && !keepsTtl) {
      setPairs(db, pairs);
      return log.insteadAll(['MSET', ...pairs]);
    }
    db.strings.ensureRoomForAll(pairs);
    for (let i = 0; i < pairs.length; i += 2) {
      if (deadline === undefined) setKeepingTtl(call, pairs[i], pairs[i + 1]);
      else setUntil(call, pairs[i], pairs[i + 1], deadline);
    }
  },
});

export const severalCommands = [mset, msetnx, msetex];
