import { wrongArity } from '../../base/errors.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Database } from '../../store/database.ts';
import { LIST_ENDS, type ListEnd, ListValue } from '../../types/list/list.ts';
import { timeoutInSeconds } from '../shared/deadlines.ts';
import { type MultiPopRequest, readMultiPop, readPopCount } from '../shared/multi-key.ts';
import { popCommandName, popEvent } from './ends.ts';

function popOne({ db, reply }: Call, list: ListValue, end: ListEnd): void {
  reply.bulk(list.pop(end));
  db.collections.changed(list, popEvent(end));
}

/** Replies with an array, and returns its length. */
function popUpTo({ db, reply }: Call, list: ListValue, end: ListEnd, limit: number): number {
  const count = Math.min(limit, list.size);
  const element = new Slice();
  reply.array(count);
  for (let i = 0; i < count; i++) reply.bulk(list.pop(end, element));
  if (count > 0) db.collections.changed(list, popEvent(end));
  return count;
}

function pop(call: Call, end: ListEnd): void {
  const { args, db, reply } = call;
  const key = args.next();
  if (args.remaining > 1) throw wrongArity(call.command.name);
  const count = args.done ? undefined : readPopCount(args);
  const list = db.collections.findForWrite(key, ListValue);
  if (!list) return count === undefined ? reply.null() : reply.nullArray();
  if (count === undefined) popOne(call, list, end);
  else popUpTo(call, list, end, count);
}

function firstList(db: Database, keys: readonly Slice[]): { key: Slice; list: ListValue } | undefined {
  for (const key of keys) {
    const list = db.collections.findForWrite(key, ListValue);
    if (list) return { key, list };
  }
  return undefined;
}

function popOrBlock(call: Call, end: ListEnd): void {
  const { args, db, reply, log, engine } = call;
  const keys = args.take(args.remaining - 1);
  const deadline = timeoutInSeconds(call, args.next());
  const found = firstList(db, keys);
  if (!found) return engine.blocking.block(call, { keys, type: ListValue, deadline });
  reply.array(2);
  reply.bulk(found.key);
  popOne(call, found.list, end);
  log.instead(popCommandName(end), found.key);
}

/** Returns false, and replies nothing, when none of the keys holds a list. */
function popFromFirst(call: Call, { keys, end, count }: MultiPopRequest<ListEnd>): boolean {
  const { db, reply, log } = call;
  const found = firstList(db, keys);
  if (!found) return false;
  reply.array(2);
  reply.bulk(found.key);
  log.instead(popCommandName(end), found.key, popUpTo(call, found.list, end, count));
  return true;
}

const POPPING = {
  since: '1.0.0',
  flags: ['write', 'fast'],
  syntax: 'key [count:int]',
  keys: ['RW access delete'],
} as const;

const lpop = command({
  ...POPPING,
  name: 'LPOP',
  summary: 'Takes elements off the head of a list.',
  run: (call) => pop(call, 'LEFT'),
});

const rpop = command({
  ...POPPING,
  name: 'RPOP',
  summary: 'Takes elements off the tail of a list.',
  run: (call) => pop(call, 'RIGHT'),
});

const WAITING = {
  since: '2.0.0',
  flags: ['write', 'blocking'],
  syntax: 'key... timeout:float',
  keys: ['RW access delete'],
} as const;

const blpop = command({
  ...WAITING,
  name: 'BLPOP',
  summary: 'Takes the head of the first of several lists that exists, or waits for one.',
  run: (call) => popOrBlock(call, 'LEFT'),
});

const brpop = command({
  ...WAITING,
  name: 'BRPOP',
  summary: 'Takes the tail of the first of several lists that exists, or waits for one.',
  run: (call) => popOrBlock(call, 'RIGHT'),
});

const lmpop = command({
  name: 'LMPOP',
  summary: 'Takes elements off one end of the first of several lists that exists.',
  since: '7.0.0',
  flags: ['write'],
  syntax: 'numkeys:int key... (LEFT | RIGHT) [COUNT count:int]',
  keys: ['RW access delete'],
  run(call) {
    if (!popFromFirst(call, readMultiPop(call.args, LIST_ENDS))) call.reply.nullArray();
  },
});

const blmpop = command({
  name: 'BLMPOP',
  summary: 'Takes elements off one end of the first of several lists that exists, or waits for one.',
  since: '7.0.0',
  flags: ['write', 'blocking'],
  syntax: 'timeout:float numkeys:int key... (LEFT | RIGHT) [COUNT count:int]',
  keys: ['RW access delete'],
  run(call) {
    const timeout = call.args.next();
    const request = readMultiPop(call.args, LIST_ENDS);
    const deadline = timeoutInSeconds(call, timeout);
    if (!popFromFirst(call, request))
      call.engine.blocking.block(call, { keys: request.keys, type: ListValue, deadline });
  },
});

export const popCommands = [lpop, rpop, blpop, brpop, lmpop, blmpop];
