import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { TIME_UNITS } from '../shared/deadlines.ts';
import { FIELD_LIST_SYNTAX, readFieldDeadline, readFieldList } from './fields.ts';

const TIME_SYNTAX =
  'EX seconds:int | PX milliseconds:int | EXAT unix-time-seconds:time | PXAT unix-time-milliseconds:time';

/** Answers with each field's value, then lets `change` at the field. Returns the fields that it says it changed. */
function getAndChange(
  { reply }: Call,
  hash: HashValue | undefined,
  fields: Slice[],
  change: (hash: HashValue, handle: number) => boolean,
): Slice[] {
  reply.array(fields.length);
  return fields.filter((field) => {
    const handle = hash?.find(field);
    reply.bulkOrNull(handle === undefined ? undefined : hash?.valueAt(handle));
    return hash && handle !== undefined && change(hash, handle);
  });
}

function remove(hash: HashValue, handle: number): boolean {
  hash.deleteAt(handle);
  return true;
}

const hgetdel = command({
  name: 'HGETDEL',
  summary: 'Returns the values of fields and deletes those fields.',
  since: '8.0.0',
  flags: ['write', 'fast'],
  syntax: `key ${FIELD_LIST_SYNTAX}`,
  keys: ['RW access delete'],
  run(call) {
    const { args, db, log } = call;
    const key = args.next();
    const hash = db.collections.findForWrite(key, HashValue);
    const fields = readFieldList(args);
    const deleted = getAndChange(call, hash, fields, remove);
    if (!hash || deleted.length === 0) return;
    db.collections.changed(hash, 'hdel', deleted);
    log.insteadAll(['HDEL', key, ...fields]);
  },
});

/** Gives the fields a deadline, or takes theirs away. */
function getAndExpire(call: Call, key: Slice, hash: HashValue, fields: Slice[], deadline: number | undefined): void {
  const { db, log } = call;
  const deletes = deadline !== undefined && db.keys.isPast(deadline);
  const setDeadline = (_: HashValue, handle: number): boolean => {
    if (deadline === undefined && hash.deadlineAt(handle) === undefined) return false;
    hash.setDeadlineAt(handle, deadline);
    return true;
  };
  hash.expectDeadlines();
  const changed = getAndChange(call, hash, fields, deletes ? remove : setDeadline);
  if (changed.length === 0) return;
  db.collections.changed(hash, deletes ? 'hdel' : deadline === undefined ? 'hpersist' : 'hexpire', changed);
  if (deletes) log.insteadExpireMembers('HDEL', key, changed);
  else if (deadline === undefined) log.insteadAll(['HPERSIST', key, 'FIELDS', fields.length, ...fields]);
  else log.insteadAll(['HPEXPIREAT', key, deadline, 'FIELDS', fields.length, ...fields]);
}

const hgetex = command({
  name: 'HGETEX',
  summary: 'Returns the values of fields, and can change when they expire.',
  since: '8.0.0',
  flags: ['write', 'fast'],
  syntax: `key [${TIME_SYNTAX} | PERSIST] ${FIELD_LIST_SYNTAX}`,
  keys: ['RW access update'],
  run(call) {
    const { args, db } = call;
    const key = args.next();
    const hash = db.collections.findForWrite(key, HashValue);
    const unit = args.acceptOneOf(TIME_UNITS);
    if (unit && args.remaining < 3) throw wrongArity('hgetex');
    const deadline = unit && readFieldDeadline(call, unit);
    const changes = unit !== undefined || args.accept('PERSIST');
    const fields = readFieldList(args);
    if (hash && changes) getAndExpire(call, key, hash, fields, deadline);
    else getAndChange(call, hash, fields, () => false);
  },
});

const CONDITIONS = ['FNX', 'FXX'] as const;
const EXPIRIES = [...TIME_UNITS, 'KEEPTTL'] as const;

interface SetOptions {
  condition?: (typeof CONDITIONS)[number];
  expiry?: (typeof EXPIRIES)[number];
  deadline?: number;
}

/** Reads up to the first field. */
function readSetOptions(call: Call): SetOptions {
  const { args } = call;
  const options: SetOptions = {};
  while (!args.accept('FIELDS')) {
    if (args.done) throw new ReplyError('ERR missing FIELDS argument');
    readSetOption(call, options);
  }
  if (args.remaining < 3) throw wrongArity('hsetex');
  if (args.integerBetween(1, 2 ** 31 - 1, 'ERR invalid number of fields') * 2 !== args.remaining)
    throw wrongArity('hsetex');
  return options;
}

function readSetOption(call: Call, options: SetOptions): void {
  const { args } = call;
  const condition = args.acceptOneOf(CONDITIONS);
  if (condition) {
    if (options.condition) throw new ReplyError('ERR Only one of FXX or FNX arguments can be specified');
    options.condition = condition;
    return;
  }
  const expiry = args.acceptOneOf(EXPIRIES);
  if (!expiry) throw new ReplyError(`ERR unknown argument: ${args.text()}`);
  if (options.expiry) throw new ReplyError('ERR Only one of EX, PX, EXAT, PXAT or KEEPTTL arguments can be specified');
  options.expiry = expiry;
  if (expiry === 'KEEPTTL') return;
  if (args.done) throw new ReplyError('ERR missing expire time');
  options.deadline = readFieldDeadline(call, expiry);
}

function setFields({ db, log }: Call, key: Slice, pairs: Slice[], { condition, expiry, deadline }: SetOptions): void {
  const deletes = deadline !== undefined && db.keys.isPast(deadline);
  const hash = deletes
    ? db.collections.findOrCreateBriefly(key, HashValue)
    : db.collections.findOrCreate(key, HashValue);
  hash.expect(pairs.length / 2);
  for (let i = 0; i < pairs.length; i += 2) hash.set(pairs[i], pairs[i + 1], expiry !== undefined);
  const fields = pairs.filter((_, index) => index % 2 === 0);
  db.collections.changed(hash, 'hset', fields);
  if (deadline === undefined) return;
  hash.expectDeadlines();
  if (deletes) {
    for (const field of fields) hash.delete(field);
    db.collections.changed(hash, 'hdel', fields);
    return log.insteadExpireMembers('HDEL', key, fields);
  }
  for (const field of fields) hash.setDeadlineAt(hash.find(field) as number, deadline);
  db.collections.changed(hash, 'hexpire', fields);
  log.insteadAll([
    'HSETEX',
    key,
    ...(condition ? [condition] : []),
    'PXAT',
    deadline,
    'FIELDS',
    fields.length,
    ...pairs,
  ]);
}

const hsetex = command({
  name: 'HSETEX',
  summary: 'Stores fields in a hash, with a time at which they expire.',
  since: '8.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: `key [FNX | FXX] [${TIME_SYNTAX} | KEEPTTL] FIELDS numfields:int (field value)...`,
  keys: ['RW update'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const options = readSetOptions(call);
    const pairs = args.rest();
    if (options.condition) {
      const hash = db.collections.findForWrite(key, HashValue);
      const fails = (field: Slice): boolean => (hash?.find(field) !== undefined) !== (options.condition === 'FXX');
      if (pairs.some((word, index) => index % 2 === 0 && fails(word))) return reply.flag(false);
    }
    setFields(call, key, pairs, options);
    reply.flag(true);
  },
});

export const getAndSetExCommands = [hgetdel, hgetex, hsetex];
