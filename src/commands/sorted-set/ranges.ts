import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { parseRange, type RangeKind } from './bounds.ts';

function countRange(call: Call, kind: RangeKind): void {
  const { args, db, reply } = call;
  const key = args.next();
  const range = parseRange(call, kind, args.next(), args.next());
  const set = db.collections.findForRead(key, SortedSetValue);
  if (!set) return reply.integer(0);
  const { start, end } = range(set);
  reply.integer(end - start);
}

const zcount = command({
  name: 'ZCOUNT',
  summary: 'Counts the members whose scores lie between two bounds.',
  since: '2.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key min:float max:float',
  keys: ['RO access'],
  run: (call) => countRange(call, 'score'),
});

const zlexcount = command({
  name: 'ZLEXCOUNT',
  summary: 'Counts the members that lie between two strings, in a set whose scores are all equal.',
  since: '2.8.9',
  flags: ['readonly', 'fast'],
  syntax: 'key min max',
  keys: ['RO access'],
  run: (call) => countRange(call, 'lex'),
});

function removeRange(call: Call, kind: RangeKind): void {
  const { args, db, reply } = call;
  const key = args.next();
  const range = parseRange(call, kind, args.next(), args.next());
  const set = db.collections.findForWrite(key, SortedSetValue);
  if (!set) return reply.integer(0);
  const span = range(set);
  if (span.end > span.start) {
    set.deleteSpan(span);
    db.collections.changed(set, `zremrangeby${kind}`);
  }
  reply.integer(span.end - span.start);
}

const zremrangebyrank = command({
  name: 'ZREMRANGEBYRANK',
  summary: 'Removes the members between two ranks.',
  since: '2.0.0',
  flags: ['write'],
  syntax: 'key start:int stop:int',
  keys: ['RW delete'],
  run: (call) => removeRange(call, 'rank'),
});

const zremrangebyscore = command({
  name: 'ZREMRANGEBYSCORE',
  summary: 'Takes out the members whose scores lie between two bounds.',
  since: '1.2.0',
  flags: ['write'],
  syntax: 'key min:float max:float',
  keys: ['RW delete'],
  run: (call) => removeRange(call, 'score'),
});

const zremrangebylex = command({
  name: 'ZREMRANGEBYLEX',
  summary: 'Takes out the members that lie between two strings, in a set whose scores are all equal.',
  since: '2.8.9',
  flags: ['write'],
  syntax: 'key min max',
  keys: ['RW delete'],
  run: (call) => removeRange(call, 'lex'),
});

export const rangeCommands = [zcount, zlexcount, zremrangebyrank, zremrangebyscore, zremrangebylex];
