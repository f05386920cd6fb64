import { command } from '../../engine/definition.ts';
import { SetValue } from '../../types/set/set.ts';
import { beginScanReply, readCursor, readScanOptions, SCAN_OPTIONS } from '../shared/scan.ts';
import { addMembers, replyWithSet } from './replies.ts';

const sadd = command({
  name: 'SADD',
  summary: 'Adds members to a set, and counts the new ones.',
  since: '1.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key member...',
  keys: ['RW insert'],
  run({ args, db, reply }) {
    const set = db.collections.findOrCreate(args.next(), SetValue);
    set.expect(args.remaining, args.peek());
    let added = 0;
    while (!args.done) if (set.add(args.next())) added++;
    if (added > 0) db.collections.changed(set, 'sadd');
    reply.integer(added);
  },
});

const srem = command({
  name: 'SREM',
  summary: 'Removes members from a set, and counts those that were there.',
  since: '1.0.0',
  flags: ['write', 'fast'],
  syntax: 'key member...',
  keys: ['RW delete'],
  run({ args, db, reply }) {
    const set = db.collections.findForWrite(args.next(), SetValue);
    if (!set) return reply.integer(0);
    let removed = 0;
    while (!args.done) if (set.delete(args.next())) removed++;
    if (removed > 0) db.collections.changed(set, 'srem');
    reply.integer(removed);
  },
});

const smove = command({
  name: 'SMOVE',
  summary: 'Takes a member out of one set and puts it in another.',
  since: '1.0.0',
  flags: ['write', 'fast'],
  syntax: 'source:key destination:key member',
  keys: ['RW access delete', 'RW insert'],
  run({ args, db, reply }) {
    const [sourceKey, destinationKey, member] = args.rest();
    const source = db.collections.findForWrite(sourceKey, SetValue);
    if (!source) return reply.flag(false);
    const existing = db.collections.findForWrite(destinationKey, SetValue);
    if (existing === source || !source.has(member)) return reply.flag(source.has(member));
    // Creating the destination may be refused, so it comes before the source loses anything.
    const destination = existing ?? db.collections.findOrCreateDestination(destinationKey, SetValue, source);
    if (!existing) destination.expect(1, member);
    const added = destination.add(member);
    source.delete(member);
    db.collections.changed(source, 'srem');
    if (added) db.collections.changed(destination, 'sadd');
    reply.flag(true);
  },
});

const scard = command({
  name: 'SCARD',
  summary: 'Counts the members of a set.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO'],
  run({ args, db, reply }) {
    reply.integer(db.collections.findForRead(args.next(), SetValue)?.size ?? 0);
  },
});

const sismember = command({
  name: 'SISMEMBER',
  summary: 'Tells whether a set has a member.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key member',
  keys: ['RO'],
  run({ args, db, reply }) {
    reply.flag(db.collections.findForRead(args.next(), SetValue)?.has(args.next()) ?? false);
  },
});

const smismember = command({
  name: 'SMISMEMBER',
  summary: 'Tells for each of several members whether a set has it.',
  since: '6.2.0',
  flags: ['readonly', 'fast'],
  syntax: 'key member...',
  keys: ['RO access'],
  run({ args, db, reply }) {
    const set = db.collections.findForRead(args.next(), SetValue);
    reply.array(args.remaining);
    for (const member of args.rest()) reply.flag(set?.has(member) ?? false);
  },
});

const smembers = command({
  name: 'SMEMBERS',
  summary: 'Lists everything in a set.',
  since: '1.0.0',
  flags: ['readonly'],
  syntax: 'key',
  keys: ['RO access'],
  tips: ['nondeterministic_output_order'],
  run({ args, db, reply }) {
    replyWithSet(reply, db.collections.findForRead(args.next(), SetValue));
  },
});

const sscan = command({
  name: 'SSCAN',
  summary: 'Walks through a set a few members at a time.',
  since: '2.8.0',
  flags: ['readonly'],
  options: SCAN_OPTIONS,
  syntax: 'key cursor:int [MATCH pattern:pattern] [COUNT count:int]',
  keys: ['RO access'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const cursor = readCursor(call);
    const set = db.collections.findForRead(key, SetValue);
    if (!set) return beginScanReply(reply, 0, 0);
    const { count, matches } = readScanOptions(call, 'set', set.size);
    const step = set.scan(cursor, count);
    const handles = step.handles.filter((handle) => matches(set.memberAt(handle)));
    beginScanReply(reply, step.cursor, handles.length);
    addMembers(reply, set, handles);
  },
});

export const memberCommands = [sadd, srem, smove, scard, sismember, smismember, smembers, sscan];
