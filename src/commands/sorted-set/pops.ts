import { syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { timeoutInSeconds } from '../shared/deadlines.ts';
import { type MultiPopRequest, readMultiPop, readPopCount } from '../shared/multi-key.ts';

const ENDS = ['MIN', 'MAX'] as const;
type End = (typeof ENDS)[number];

/** Removes `count` members, no more than the set has, and adds them to a reply that the caller has opened. */
function pop({ db, reply }: Call, set: SortedSetValue, end: End, count: number, nested: boolean): void {
  const span = end === 'MIN' ? { start: 0, end: count } : { start: set.size - count, end: set.size };
  set.walk(span, end === 'MAX', (member, score) => {
    if (nested) reply.array(2);
    reply.bulk(member);
    reply.double(score);
  });
  set.deleteSpan(span);
  db.collections.changed(set, end === 'MIN' ? 'zpopmin' : 'zpopmax');
}

function firstSet({ db }: Call, keys: readonly Slice[]): { key: Slice; set: SortedSetValue } | undefined {
  for (const key of keys) {
    const set = db.collections.findForWrite(key, SortedSetValue);
    if (set) return { key, set };
  }
  return undefined;
}

function popFromKey(call: Call, end: End): void {
  const { args, db, reply } = call;
  const key = args.next();
  if (args.remaining > 1) throw syntaxError();
  const wanted = args.done ? undefined : readPopCount(args);
  const set = db.collections.findForWrite(key, SortedSetValue);
  if (!set || wanted === 0) return reply.array(0);
  const count = Math.min(wanted ?? 1, set.size);
  const nested = wanted !== undefined && reply.protocol === 3;
  reply.array(nested ? count : count * 2);
  pop(call, set, end, count, nested);
}

const zpopmin = command({
  name: 'ZPOPMIN',
  summary: 'Takes out and returns the members with the lowest scores.',
  since: '5.0.0',
  flags: ['write', 'fast'],
  syntax: 'key [count:int]',
  keys: ['RW access delete'],
  run: (call) => popFromKey(call, 'MIN'),
});

const zpopmax = command({
  ...zpopmin,
  name: 'ZPOPMAX',
  summary: 'Takes out and returns the members with the highest scores.',
  run: (call) => popFromKey(call, 'MAX'),
});

function popOrWait(call: Call, end: End): void {
  const { args, reply, log, engine } = call;
  const keys = args.take(args.remaining - 1);
  const deadline = timeoutInSeconds(call, args.next());
  const found = firstSet(call, keys);
  if (!found) return engine.blocking.block(call, { keys, type: SortedSetValue, deadline });
  reply.array(3);
  reply.bulk(found.key);
  pop(call, found.set, end, 1, false);
  log.instead(`ZPOP${end}`, found.key);
}

const bzpopmin = command({
  name: 'BZPOPMIN',
  summary: 'Takes the lowest member out of the first sorted set that has one, and waits if none has.',
  since: '5.0.0',
  flags: ['write', 'blocking', 'fast'],
  syntax: 'key... timeout:float',
  keys: ['RW access delete'],
  run: (call) => popOrWait(call, 'MIN'),
});

const bzpopmax = command({
  ...bzpopmin,
  name: 'BZPOPMAX',
  summary: 'Takes the highest member out of the first sorted set that has one, and waits if none has.',
  run: (call) => popOrWait(call, 'MAX'),
});

/** Returns false, and replies nothing, if none of the keys exists. */
function popFromFirst(call: Call, request: MultiPopRequest<End>): boolean {
  const { reply, log } = call;
  const found = firstSet(call, request.keys);
  if (!found) return false;
  const count = Math.min(request.count, found.set.size);
  reply.array(2);
  reply.bulk(found.key);
  reply.array(count);
  pop(call, found.set, request.end, count, true);
  log.instead(`ZPOP${request.end}`, found.key, count);
  return true;
}

const zmpop = command({
  name: 'ZMPOP',
  summary: 'Takes the lowest or highest members out of the first sorted set that has any.',
  since: '7.0.0',
  flags: ['write'],
  syntax: 'numkeys:int key... (MIN | MAX) [COUNT count:int]',
  keys: ['RW access delete'],
  run(call) {
    if (!popFromFirst(call, readMultiPop(call.args, ENDS))) call.reply.nullArray();
  },
});

const bzmpop = command({
  name: 'BZMPOP',
  summary: 'Does what ZMPOP does, and waits if none of the sorted sets has a member.',
  since: '7.0.0',
  flags: ['write', 'blocking'],
  syntax: 'timeout:float numkeys:int key... (MIN | MAX) [COUNT count:int]',
  keys: ['RW access delete'],
  run(call) {
    const timeout = call.args.next();
    const request = readMultiPop(call.args, ENDS);
    const deadline = timeoutInSeconds(call, timeout);
    if (!popFromFirst(call, request))
      call.engine.blocking.block(call, { keys: request.keys, type: SortedSetValue, deadline });
  },
});

export const popCommands = [zpopmin, zpopmax, bzpopmin, bzpopmax, zmpop, bzmpop];
