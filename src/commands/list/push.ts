import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { type ListEnd, ListValue } from '../../types/list/list.ts';
import { pushEvent } from './ends.ts';

function pushOnto({ args, db, reply }: Call, list: ListValue | undefined, end: ListEnd): void {
  if (!list) return reply.integer(0);
  list.push(end, args.rest());
  db.collections.changed(list, pushEvent(end));
  reply.integer(list.size);
}

const push = (call: Call, end: ListEnd): void =>
  pushOnto(call, call.db.collections.findOrCreate(call.args.next(), ListValue), end);

const pushIfPresent = (call: Call, end: ListEnd): void =>
  pushOnto(call, call.db.collections.findForWrite(call.args.next(), ListValue), end);

const PUSHING = { flags: ['write', 'denyoom', 'fast'], syntax: 'key element...', keys: ['RW insert'] } as const;

const lpush = command({
  ...PUSHING,
  name: 'LPUSH',
  summary: 'Puts elements at the head of a list, one after the other.',
  since: '1.0.0',
  run: (call) => push(call, 'LEFT'),
});

const rpush = command({
  ...PUSHING,
  name: 'RPUSH',
  summary: 'Puts elements at the tail of a list.',
  since: '1.0.0',
  run: (call) => push(call, 'RIGHT'),
});

const lpushx = command({
  ...PUSHING,
  name: 'LPUSHX',
  summary: 'Puts elements at the head of a list, but never creates one.',
  since: '2.2.0',
  run: (call) => pushIfPresent(call, 'LEFT'),
});

const rpushx = command({
  ...PUSHING,
  name: 'RPUSHX',
  summary: 'Puts elements at the tail of a list, but never creates one.',
  since: '2.2.0',
  run: (call) => pushIfPresent(call, 'RIGHT'),
});

export const pushCommands = [lpush, rpush, lpushx, rpushx];
