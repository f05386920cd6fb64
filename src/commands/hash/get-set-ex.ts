import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { TIME_SYNTAX } from '../shared/deadlines.ts';
import { traitsOf } from '../shared/traits.ts';
import { expectDeadlines, FIELD_LIST_SYNTAX, logDeadline, reportOverdue } from './fields.ts';
import type { AccessRequest } from './grammars/grammar.ts';
import { readRequest } from './grammars/index.ts';

const SINCE = { redis: '8.0.0', valkey: '9.0.0' };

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
  since: { redis: '8.0.0', valkey: '9.1.0' },
  flags: ['write', 'fast'],
  syntax: `key ${FIELD_LIST_SYNTAX}`,
  keys: ['RW access delete'],
  run(call) {
    const { args, db, log } = call;
    const key = args.next();
    const fields = readRequest(call, (grammar) => grammar.fieldsToChange(call));
    const hash = db.collections.findForWrite(key, HashValue);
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
  expectDeadlines(call, hash);
  const changed = getAndChange(call, hash, fields, deletes ? remove : setDeadline);
  if (changed.length === 0) return;
  if (deletes) return reportOverdue(call, key, hash, changed);
  db.collections.changed(hash, deadline === undefined ? 'hpersist' : 'hexpire', changed);
  if (deadline === undefined) log.insteadAll(['HPERSIST', key, 'FIELDS', fields.length, ...fields]);
  else logDeadline(call, key, fields, deadline);
}

const hgetex = command({
  name: 'HGETEX',
  summary: 'Returns the values of fields, and can change when they expire.',
  since: SINCE,
  flags: ['write', 'fast'],
  syntax: `key [${TIME_SYNTAX} | PERSIST] ${FIELD_LIST_SYNTAX}`,
  keys: ['RW access update'],
  run(call) {
    const { args, db } = call;
    const key = args.next();
    const { words: fields, expiry, deadline } = readRequest(call, (grammar) => grammar.getex(call));
    const hash = db.collections.findForWrite(key, HashValue);
    if (hash && expiry) getAndExpire(call, key, hash, fields, deadline);
    else getAndChange(call, hash, fields, () => false);
  },
});

const fieldsOf = (pairs: readonly Slice[]): Slice[] => pairs.filter((_, index) => index % 2 === 0);

function maySet({ db }: Call, key: Slice, { words, keyCondition, fieldCondition }: AccessRequest): boolean {
  if (!keyCondition && !fieldCondition) return true;
  const hash = db.collections.findForWrite(key, HashValue);
  if (keyCondition && (hash !== undefined) !== (keyCondition === 'XX')) return false;
  const meets = (field: Slice): boolean => (hash?.find(field) !== undefined) === (fieldCondition === 'FXX');
  return !fieldCondition || fieldsOf(words).every(meets);
}

/** HSET drops the TTLs that KEEPTTL has kept, so a replica is given them again. */
function logKeptDeadlines(call: Call, key: Slice, hash: HashValue, fields: readonly Slice[]): void {
  for (const field of fields) {
    const deadline = hash.deadlineAt(hash.find(field) as number);
    if (deadline !== undefined) logDeadline(call, key, [field], deadline);
  }
}

function setFields(call: Call, key: Slice, { words: pairs, expiry, deadline }: AccessRequest): void {
  const { db, log } = call;
  const deletes = deadline !== undefined && db.keys.isPast(deadline);
  const hash = deletes
    ? db.collections.findOrCreateBriefly(key, HashValue)
    : db.collections.findOrCreate(key, HashValue);
  hash.expect(pairs.length / 2);
  for (let i = 0; i < pairs.length; i += 2) hash.set(pairs[i], pairs[i + 1], expiry !== undefined);
  const fields = fieldsOf(pairs);
  db.collections.changed(hash, 'hset', fields);
  if (!deletes && log.active) log.insteadAll(['HSET', key, ...pairs]);
  if (expiry === 'KEEPTTL' && log.active) logKeptDeadlines(call, key, hash, fields);
  if (deadline === undefined) return;
  expectDeadlines(call, hash);
  if (!deletes) for (const field of fields) hash.setDeadlineAt(hash.find(field) as number, deadline);
  if (!deletes || traitsOf(call).pastTimeExpires) db.collections.changed(hash, 'hexpire', fields);
  if (deletes) {
    for (const field of fields) hash.delete(field);
    return reportOverdue(call, key, hash, fields);
  }
  logDeadline(call, key, fields, deadline);
}

const hsetex = command({
  name: 'HSETEX',
  summary: 'Stores fields in a hash, with a time at which they expire.',
  since: SINCE,
  flags: ['write', 'denyoom', 'fast'],
  options: { NX: { valkey: '9.1.0' }, XX: { valkey: '9.1.0' } },
  syntax: `key [NX | XX] [FNX | FXX] [${TIME_SYNTAX} | KEEPTTL] FIELDS numfields:int (field value)...`,
  keys: ['RW update'],
  run(call) {
    const { args, reply } = call;
    const key = args.next();
    const request = readRequest(call, (grammar) => grammar.setex(call));
    if (!maySet(call, key, request)) return reply.flag(false);
    setFields(call, key, request);
    reply.flag(true);
  },
});

export const getAndSetExCommands = [hgetdel, hgetex, hsetex];
