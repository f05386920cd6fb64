import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { allows, type TimeUnit } from '../shared/deadlines.ts';
import { expectDeadlines, FIELD_LIST_SYNTAX, hideBefore, logDeadline, reportOverdue } from './fields.ts';
import { grammarOf, readRequest } from './grammars/index.ts';

// What these commands answer for each field.
const NO_SUCH_FIELD = -2;
const NO_DEADLINE = -1;
const CONDITION_NOT_MET = 0;
const CHANGED = 1;
const DELETED = 2;

const SINCE = { redis: '7.4.0', valkey: '9.0.0' };

function expireFields(call: Call, unit: TimeUnit): void {
  const { args, db, reply } = call;
  const key = args.next();
  const { deadline, conditions, fields } = readRequest(call, (grammar) => grammar.expire(call, unit));
  const hash = db.collections.findForWrite(key, HashValue);
  const deletes = db.keys.isPast(deadline);
  const changed: Slice[] = [];
  if (hash) expectDeadlines(call, hash);
  reply.array(fields.length);
  for (const field of fields) {
    const handle = hash?.find(field);
    if (!hash || handle === undefined) reply.integer(NO_SUCH_FIELD);
    else if (!conditions.every((each) => allows(each, hash.deadlineAt(handle), deadline)))
      reply.integer(CONDITION_NOT_MET);
    else {
      if (deletes) hash.deleteAt(handle);
      else hash.setDeadlineAt(handle, deadline);
      changed.push(field);
      reply.integer(deletes ? DELETED : CHANGED);
    }
  }
  if (!hash || changed.length === 0) return;
  if (deletes) return reportOverdue(call, key, hash, changed);
  db.collections.changed(hash, 'hexpire', changed);
  logDeadline(call, key, changed, deadline);
}

const expiring = (name: string, unit: TimeUnit, time: string, summary: string) =>
  command({
    name,
    summary,
    since: SINCE,
    flags: ['write', 'fast'],
    syntax: `key ${time} [NX | XX | GT | LT] ${FIELD_LIST_SYNTAX}`,
    keys: ['RW update'],
    run: (call) => expireFields(call, unit),
  });

function replyWithDeadlines(call: Call, unit: TimeUnit): void {
  const { args, db, reply } = call;
  const key = args.next();
  const grammar = grammarOf(call);
  const fields = grammar.fieldsToRead(call);
  const hash = db.collections.findForRead(key, HashValue);
  const origin = unit === 'EX' || unit === 'PX' ? db.now : 0;
  const millisecondsAUnit = unit === 'EX' || unit === 'EXAT' ? 1000 : 1;
  reply.array(fields.length);
  for (const field of fields) {
    const handle = hash?.find(field, hideBefore(call));
    const deadline = handle === undefined ? 0 : hash?.deadlineAt(handle);
    if (deadline === undefined) reply.integer(NO_DEADLINE);
    else reply.integer(deadline <= db.now ? NO_SUCH_FIELD : grammar.round((deadline - origin) / millisecondsAUnit));
  }
}

const telling = (name: string, unit: TimeUnit, summary: string) =>
  command({
    name,
    summary,
    since: SINCE,
    flags: ['readonly', 'fast'],
    syntax: `key ${FIELD_LIST_SYNTAX}`,
    keys: ['RO access'],
    tips: unit === 'EX' || unit === 'PX' ? ['nondeterministic_output'] : [],
    run: (call) => replyWithDeadlines(call, unit),
  });

const hpersist = command({
  name: 'HPERSIST',
  summary: 'Removes the TTLs of hash fields.',
  since: SINCE,
  flags: ['write', 'fast'],
  syntax: `key ${FIELD_LIST_SYNTAX}`,
  keys: ['RW update'],
  run(call) {
    const { args, db, reply, log } = call;
    const key = args.next();
    const fields = readRequest(call, (grammar) => grammar.fieldsToChange(call));
    const hash = db.collections.findForWrite(key, HashValue);
    const changed: Slice[] = [];
    reply.array(fields.length);
    for (const field of fields) {
      const handle = hash?.find(field);
      if (!hash || handle === undefined) reply.integer(NO_SUCH_FIELD);
      else if (hash.deadlineAt(handle) === undefined) reply.integer(NO_DEADLINE);
      else {
        hash.setDeadlineAt(handle, undefined);
        changed.push(field);
        reply.integer(CHANGED);
      }
    }
    if (!hash || changed.length === 0) return;
    db.collections.changed(hash, 'hpersist', changed);
    log.insteadAll(['HPERSIST', key, 'FIELDS', fields.length, ...fields]);
  },
});

export const expiryCommands = [
  expiring('HEXPIRE', 'EX', 'seconds:int', 'Makes fields of a hash expire after some seconds.'),
  expiring('HPEXPIRE', 'PX', 'milliseconds:int', 'Makes fields of a hash expire after some milliseconds.'),
  expiring('HEXPIREAT', 'EXAT', 'unix-time-seconds:time', 'Makes fields of a hash expire at a Unix time in seconds.'),
  expiring(
    'HPEXPIREAT',
    'PXAT',
    'unix-time-milliseconds:time',
    'Makes fields of a hash expire at a Unix time in milliseconds.',
  ),
  telling('HTTL', 'EX', 'Tells how many seconds fields of a hash have left.'),
  telling('HPTTL', 'PX', 'Tells how many milliseconds fields of a hash have left.'),
  telling('HEXPIRETIME', 'EXAT', 'Tells when fields of a hash expire, as a Unix time in seconds.'),
  telling('HPEXPIRETIME', 'PXAT', 'Tells when fields of a hash expire, as a Unix time in milliseconds.'),
  hpersist,
];
