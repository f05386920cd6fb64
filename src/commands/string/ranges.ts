import { ReplyError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { StringEvent } from '../../store/events.ts';
import type { Entry } from '../../store/records.ts';
import { clampRange, isBackwardsFromEnd, mayHaveLength } from '../shared/string-ranges.ts';

/** Returns the string's new length. */
function writeAt(
  call: Call,
  key: Slice,
  entry: Entry | undefined,
  at: number,
  value: Slice,
  event: StringEvent,
): number {
  if (!mayHaveLength(call, at + value.length))
    throw new ReplyError('ERR string exceeds maximum allowed size (proto-max-bulk-len)');
  return call.db.strings.modify(key, entry, at + value.length, event, (content) => {
    content.write(value, at);
    return true;
  });
}

const strlen = command({
  name: 'STRLEN',
  summary: 'Counts the bytes of a string.',
  since: '2.2.0',
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO'],
  run: ({ args, db, reply }) => reply.integer(db.strings.findForRead(args.next())?.length ?? 0),
});

const append = command({
  name: 'APPEND',
  summary: 'Adds bytes to the end of a string, which starts empty.',
  since: '2.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key value',
  keys: ['RW insert'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const value = args.next();
    const entry = db.keys.findForWrite(key);
    if (entry) return reply.integer(writeAt(call, key, entry, db.strings.of(entry).length, value, 'append'));
    db.strings.set(key, value, 'append');
    reply.integer(value.length);
  },
});

const setrange = command({
  name: 'SETRANGE',
  summary: 'Overwrites part of a string, padding it with zero bytes as needed.',
  since: '2.2.0',
  flags: ['write', 'denyoom'],
  syntax: 'key offset:int value',
  keys: ['RW update'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const offset = args.integer();
    const value = args.next();
    if (offset < 0) throw new ReplyError('ERR offset is out of range');
    const entry = db.keys.findForWrite(key);
    const length = entry ? db.strings.of(entry).length : 0;
    reply.integer(value.length === 0 ? length : writeAt(call, key, entry, offset, value, 'setrange'));
  },
});

const getrange = command({
  name: 'GETRANGE',
  summary: 'Returns part of a string. A negative index counts from the end.',
  since: '2.4.0',
  flags: ['readonly'],
  syntax: 'key start:int end:int',
  keys: ['RO access'],
  run({ args, db, reply }) {
    const key = args.next();
    const start = args.int64();
    const end = args.int64();
    const value = db.strings.findForRead(key);
    if (!value || isBackwardsFromEnd(start, end)) return reply.bulk('');
    const { from, to } = clampRange(start, end, value.length);
    reply.bulk(from < to ? value.range(from, to) : '');
  },
});

const substr = command({ ...getrange, name: 'SUBSTR', summary: 'The old name of GETRANGE.', since: '1.0.0' });

export const rangeCommands = [strlen, append, setrange, getrange, substr];
