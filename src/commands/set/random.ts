import { syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { SetValue } from '../../types/set/set.ts';
import { readPopCount } from '../shared/multi-key.ts';
import { readSampleRequest, sample } from '../shared/sampling.ts';
import { addMembers, replyWithSet } from './replies.ts';

/** The most members in one logged SREM. */
const LOGGED_BATCH = 1024;

/** Replies with each member that it removes. Chance chose them, so the log gets their names. */
function popMembers({ db, reply, log }: Call, key: Slice, set: SetValue, count: number): void {
  const logged: Slice[] = [];
  for (let left = count; left > 0; left--) {
    const handle = set.pick();
    const member = set.memberAt(handle);
    reply.bulk(member);
    if (log.active) logged.push(member.copy());
    set.deleteAt(handle);
    if (logged.length === LOGGED_BATCH || left === 1) log.insteadAll(['SREM', key, ...logged.splice(0)]);
  }
  db.collections.changed(set, 'spop');
}

function popCounted(call: Call, key: Slice, count: number): void {
  const { db, reply, log } = call;
  const set = db.collections.findForWrite(key, SetValue);
  if (!set || count === 0) return reply.set(0);
  if (count < set.size) {
    reply.set(count);
    return popMembers(call, key, set, count);
  }
  // Redis reads the key once more to list it, and the hit shows in INFO.
  db.keys.findForMetadata(key);
  replyWithSet(reply, set);
  set.clear();
  db.collections.changed(set, 'spop');
  log.insteadDelete(key, 'server-del');
}

const spop = command({
  name: 'SPOP',
  summary: 'Removes members chosen at random from a set, and returns them.',
  since: '1.0.0',
  flags: ['write', 'fast'],
  syntax: 'key [count:int]',
  keys: ['RW access delete'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    if (args.remaining > 1) throw syntaxError();
    if (!args.done) return popCounted(call, key, readPopCount(args));
    const set = db.collections.findForWrite(key, SetValue);
    if (set) popMembers(call, key, set, 1);
    else reply.null();
  },
});

const srandmember = command({
  name: 'SRANDMEMBER',
  summary: 'Returns members chosen at random from a set. With a negative count they may repeat.',
  since: '1.0.0',
  flags: ['readonly'],
  syntax: 'key [count:int]',
  keys: ['RO access'],
  tips: ['nondeterministic_output'],
  run({ args, db, reply, engine }) {
    const key = args.next();
    if (args.remaining > 1) throw syntaxError();
    const request = args.done ? undefined : readSampleRequest(args);
    const set = db.collections.findForRead(key, SetValue);
    if (!request) return reply.bulkOrNull(set?.memberAt(set.pick()));
    if (!set) return reply.array(0);
    const handles = sample(set, request.count, engine);
    reply.array(handles.length);
    addMembers(reply, set, handles);
  },
});

export const randomCommands = [spop, srandmember];
