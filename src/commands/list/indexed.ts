import { ReplyError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { ListValue } from '../../types/list/list.ts';

/** A negative index counts from the tail. Undefined when there is no such element. */
function resolveIndex(index: number, { size }: ListValue): number | undefined {
  const resolved = index < 0 ? size + index : index;
  return resolved >= 0 && resolved < size ? resolved : undefined;
}

/** The part of a list from `start` to `stop`, both included. */
function resolveRange(start: number, stop: number, { size }: ListValue): { first: number; count: number } {
  const first = start < 0 ? Math.max(0, size + start) : start;
  const last = stop < 0 ? size + stop : Math.min(stop, size - 1);
  return first > last ? { first: 0, count: 0 } : { first, count: last - first + 1 };
}

const llen = command({
  name: 'LLEN',
  summary: 'Counts the elements of a list.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO'],
  run({ args, db, reply }) {
    reply.integer(db.collections.findForRead(args.next(), ListValue)?.size ?? 0);
  },
});

const lindex = command({
  name: 'LINDEX',
  summary: 'Returns the element at an index of a list. Negative indexes count from the tail.',
  since: '1.0.0',
  flags: ['readonly'],
  syntax: 'key index:int',
  keys: ['RO access'],
  run({ args, db, reply }) {
    const list = db.collections.findForRead(args.next(), ListValue);
    if (!list) return reply.null();
    const index = resolveIndex(args.integer(), list);
    if (index === undefined) reply.null();
    else reply.bulk(list.at(index));
  },
});

const lset = command({
  name: 'LSET',
  summary: 'Replaces the element at an index of a list.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  syntax: 'key index:int element',
  keys: ['RW update'],
  run({ args, db, reply }) {
    const list = db.collections.findForWrite(args.next(), ListValue);
    if (!list) throw new ReplyError('ERR no such key');
    const index = resolveIndex(args.integer(), list);
    if (index === undefined) throw new ReplyError('ERR index out of range');
    list.replace(index, args.next());
    db.collections.changed(list, 'lset');
    reply.ok();
  },
});

const lrange = command({
  name: 'LRANGE',
  summary: 'Returns the elements of a list between two indexes, both included.',
  since: '1.0.0',
  flags: ['readonly'],
  syntax: 'key start:int stop:int',
  keys: ['RO access'],
  run({ args, db, reply }) {
    const key = args.next();
    const start = args.integer();
    const stop = args.integer();
    const list = db.collections.findForRead(key, ListValue);
    if (!list) return reply.array(0);
    const { first, count } = resolveRange(start, stop, list);
    reply.array(count);
    list.forRange(first, count, (element) => reply.bulk(element));
  },
});

const ltrim = command({
  name: 'LTRIM',
  summary: 'Keeps only the elements of a list between two indexes, both included.',
  since: '1.0.0',
  flags: ['write'],
  syntax: 'key start:int stop:int',
  keys: ['RW delete'],
  run({ args, db, reply, log }) {
    const key = args.next();
    const start = args.integer();
    const stop = args.integer();
    const list = db.collections.findForWrite(key, ListValue);
    if (!list) return reply.ok();
    const { first, count } = resolveRange(start, stop, list);
    // A trim that removes nothing is announced all the same, but not logged.
    if (count === list.size) log.skip();
    list.retain(first, count);
    db.collections.changed(list, 'ltrim');
    reply.ok();
  },
});

export const indexedCommands = [llen, lindex, lset, lrange, ltrim];
