import { ReplyError, syntaxError } from '../../base/errors.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { Payloads } from '../../persistence/payloads.ts';
import { type Args, int64Of } from '../../resp/args.ts';
import { toDeadline } from '../shared/deadlines.ts';

export const dump = command({
  name: 'DUMP',
  summary: "Returns a key's value in the form that RESTORE takes.",
  since: '2.6.0',
  flags: ['readonly'],
  syntax: 'key',
  keys: ['RO access'],
  tips: ['nondeterministic_output'],
  run({ args, db, engine, reply }) {
    const entry = db.keys.findForRead(args.next());
    if (!entry) return reply.null();
    reply.bulk(engine.service(Payloads).ofValue(db, entry));
  },
});

interface RestoreOptions {
  replace: boolean;
  absolute: boolean;
  idleSeconds?: number;
  frequency?: number;
}

function readUpTo(args: Args, max: number, error: string): number {
  const value = args.integer();
  if (value < 0 || value > max) throw new ReplyError(error);
  return value;
}

function readOptions(args: Args): RestoreOptions {
  const options: RestoreOptions = { replace: false, absolute: false };
  while (!args.done) {
    if (args.accept('REPLACE')) options.replace = true;
    else if (args.accept('ABSTTL')) options.absolute = true;
    else if (options.frequency === undefined && args.acceptWith('IDLETIME'))
      options.idleSeconds = readUpTo(args, Infinity, 'ERR Invalid IDLETIME value, must be >= 0');
    else if (options.idleSeconds === undefined && args.acceptWith('FREQ'))
      options.frequency = readUpTo(args, 255, 'ERR Invalid FREQ value, must be >= 0 and <= 255');
    else throw syntaxError();
  }
  return options;
}

/** In `expired_keys`, for a key that comes with a deadline in the past. */
const COUNTS_AS_EXPIRED_SINCE = '8.8.0';

function restoreKey(call: Call): void {
  const { args, db, engine, log, reply } = call;
  const [key, ttlWord, payload] = args.take(3);
  const { replace, absolute, idleSeconds, frequency } = readOptions(args);
  if (!replace && db.keys.findForWrite(key)) throw new ReplyError('BUSYKEY Target key name already exists.');
  const ttl = int64Of(ttlWord);
  if (ttl < 0) throw new ReplyError('ERR Invalid TTL value, must be >= 0');
  const value = engine.service(Payloads).toValue(payload);
  const deadline = ttl === 0 ? undefined : toDeadline(call, ttl, absolute ? 'PXAT' : 'PX');
  if (deadline !== undefined && db.keys.isPast(deadline)) {
    if (db.keys.delete(key)) log.insteadDelete(key, 'server-del');
    if (engine.dialect.has(COUNTS_AS_EXPIRED_SINCE)) engine.keyspace.state.stats.expiredKeys++;
    return reply.ok();
  }
  const entry =
    value instanceof Slice
      ? db.strings.setAsNew(key, value, 'restore')
      : db.collections.storeAsNew(key, value, 'restore');
  if (deadline !== undefined) db.keys.setDeadline(entry, deadline, null);
  if (idleSeconds !== undefined) db.keys.setIdleSeconds(entry, idleSeconds);
  if (frequency !== undefined) db.keys.setFrequency(entry, frequency);
  if (deadline !== undefined && !absolute)
    log.insteadAll([args.at(0), key, deadline, ...args.toArray().slice(3), 'ABSTTL']);
  reply.ok();
}

const restoring = {
  syntax: 'key ttl:int serialized-value [REPLACE] [ABSTTL] [IDLETIME seconds:int] [FREQ frequency:int]',
  keys: ['OW update'],
  categories: ['keyspace', 'dangerous'],
  run: restoreKey,
} as const;

export const restore = command({
  ...restoring,
  name: 'RESTORE',
  summary: 'Creates a key from what DUMP returned.',
  since: '2.6.0',
  flags: ['write', 'denyoom'],
});

export const restoreAsking = command({
  ...restoring,
  name: 'RESTORE-ASKING',
  summary: 'RESTORE for a slot that is being imported. MIGRATE sends it within a cluster.',
  since: '3.0.0',
  flags: ['write', 'denyoom', 'asking'],
});
