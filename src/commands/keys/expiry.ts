import { addInt64, type Int64, toInt64 } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';
import { type CommandDefinition, command } from '../../engine/definition.ts';
import { int64Of } from '../../resp/args.ts';
import { allows, expireAt, readExpireConditions, type TimeUnit, toDeadline } from '../shared/deadlines.ts';

const NO_KEY = -2;
const NO_DEADLINE = -1;

function expireIn(call: Call, unit: TimeUnit): void {
  const { args, db, reply } = call;
  const key = args.next();
  const time = args.next();
  const conditions = readExpireConditions(args);
  const deadline = toDeadline(call, int64Of(time), unit);
  const entry = db.keys.findForWrite(key);
  if (!entry || !conditions.every((each) => allows(each, db.keys.deadlineOf(entry), deadline)))
    return reply.flag(false);
  expireAt(call, key, entry, deadline, conditions.length > 0 ? args.toArray().slice(3) : undefined);
  reply.flag(true);
}

type Description = Pick<CommandDefinition, 'name' | 'summary' | 'since'>;

const deadlineSetter = (unit: TimeUnit, time: string, description: Description): CommandDefinition => ({
  ...description,
  flags: ['write', 'fast'],
  syntax: `key ${time} [NX | XX | GT | LT]`,
  arity: -3,
  keys: ['RW update'],
  run: (call) => expireIn(call, unit),
});

const expire = deadlineSetter('EX', 'seconds:int', {
  name: 'EXPIRE',
  summary: 'Gives a key a number of seconds to live.',
  since: '1.0.0',
});

const pexpire = deadlineSetter('PX', 'milliseconds:int', {
  name: 'PEXPIRE',
  summary: 'Gives a key a number of milliseconds to live.',
  since: '2.6.0',
});

const expireat = deadlineSetter('EXAT', 'unix-time-seconds:time', {
  name: 'EXPIREAT',
  summary: 'Makes a key expire at a Unix time in seconds.',
  since: '1.2.0',
});

const pexpireat = deadlineSetter('PXAT', 'unix-time-milliseconds:time', {
  name: 'PEXPIREAT',
  summary: 'Makes a key expire at a Unix time in milliseconds.',
  since: '2.6.0',
});

function toNearestSecond(milliseconds: Int64): Int64 {
  if (typeof milliseconds === 'number' && milliseconds < 2 ** 48) return Math.round(milliseconds / 1000);
  return toInt64((BigInt(milliseconds) + 500n) / 1000n) as Int64;
}

function tellDeadline({ args, db, reply }: Call, unit: TimeUnit): void {
  const entry = db.keys.findForMetadata(args.next());
  const deadline = entry && db.keys.deadlineOf(entry);
  if (deadline === undefined) return reply.integer(entry ? NO_DEADLINE : NO_KEY);
  const origin = unit === 'EX' || unit === 'PX' ? db.now : 0;
  const milliseconds = deadline > origin ? (addInt64(deadline, -origin) as Int64) : 0;
  reply.integer(unit === 'PX' || unit === 'PXAT' ? milliseconds : toNearestSecond(milliseconds));
}

const deadlineGetter = (unit: TimeUnit, description: Description): CommandDefinition => ({
  ...description,
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO access'],
  tips: unit === 'EX' || unit === 'PX' ? ['nondeterministic_output'] : [],
  run: (call) => tellDeadline(call, unit),
});

const ttl = deadlineGetter('EX', {
  name: 'TTL',
  summary: 'Tells how many seconds a key has left.',
  since: '1.0.0',
});

const pttl = deadlineGetter('PX', {
  name: 'PTTL',
  summary: 'Tells how many milliseconds a key has left.',
  since: '2.6.0',
});

const expiretime = deadlineGetter('EXAT', {
  name: 'EXPIRETIME',
  summary: 'Tells when a key expires, as a Unix time in seconds.',
  since: '7.0.0',
});

const pexpiretime = deadlineGetter('PXAT', {
  name: 'PEXPIRETIME',
  summary: 'Tells when a key expires, as a Unix time in milliseconds.',
  since: '7.0.0',
});

const persist = command({
  name: 'PERSIST',
  summary: "Removes a key's TTL.",
  since: '2.2.0',
  flags: ['write', 'fast'],
  syntax: 'key',
  keys: ['RW update'],
  run({ args, db, reply }) {
    const entry = db.keys.findForWrite(args.next());
    reply.flag(entry !== undefined && db.keys.clearDeadline(entry));
  },
});

export const expiryCommands = [expire, pexpire, expireat, pexpireat, ttl, pttl, expiretime, pexpiretime, persist];
