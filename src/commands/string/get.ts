import type { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import { expireAt, positiveDeadline, TIME_SYNTAX, TIME_UNITS, type TimeUnit } from '../shared/deadlines.ts';
import { traitsOf } from '../shared/traits.ts';
import { sameOrFirst } from './options.ts';

const get = command({
  name: 'GET',
  summary: 'Returns the string at a key.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO access'],
  run({ args, db, reply }) {
    reply.bulkOrNull(db.strings.findForRead(args.next()));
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
    const entry = db.keys.findForRead(key);
    if (!entry) return reply.null();
    reply.bulk(db.strings.of(entry));
    db.keys.deleteFound(entry);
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
      const entry = db.keys.findForRead(args.next());
      if (entry && db.strings.holds(entry)) reply.bulk(db.strings.of(entry));
      else reply.null();
    }
  },
});

const GETEX_EXPIRIES = [...TIME_UNITS, 'PERSIST'] as const;

const getex = command({
  name: 'GETEX',
  summary: 'Returns a string, and sets or removes its TTL.',
  since: '6.2.0',
  flags: ['write', 'fast'],
  syntax: `key [${TIME_SYNTAX} | PERSIST]`,
  keys: ['RW access update'],
  run(call) {
    const { args, db, reply, log } = call;
    const key = args.next();
    let expiry: TimeUnit | 'PERSIST' | undefined;
    let time: Slice | undefined;
    while (!args.done) {
      expiry = sameOrFirst(expiry, args.acceptOneOf(GETEX_EXPIRIES));
      if (expiry !== 'PERSIST') time = args.next();
    }
    if (time && traitsOf(call).getexChecksTimeFirst) positiveDeadline(call, time, expiry as TimeUnit);
    const entry = db.keys.findForRead(key);
    if (!entry) return reply.null();
    reply.bulk(db.strings.of(entry));
    if (time) expireAt(call, key, entry, positiveDeadline(call, time, expiry as TimeUnit));
    else if (expiry && db.keys.clearDeadline(entry)) log.instead('PERSIST', key);
  },
});

export const getCommands = [get, getdel, getex, mget];
