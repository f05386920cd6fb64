import { ReplyError, wrongArity } from '../../base/errors.ts';
import { UINT64_MAX, type UInt64 } from '../../base/int64.ts';
import { command } from '../../engine/definition.ts';
import { ArrayValue } from '../../types/array/array.ts';
import { MAX_INDEX, plus, remainder } from '../../types/array/indexes.ts';
import { indexOf, replyWithIndex } from './indexes.ts';
import { READING, READING_FAST, replyWithPlaces } from './read.ts';

const arinsert = command({
  name: 'ARINSERT',
  summary: "Writes values at an array's cursor, which moves on. Returns the last index written.",
  since: '8.8.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key value...',
  keys: ['RW update'],
  run({ args, db, reply }) {
    const array = db.collections.findOrCreate(args.next(), ArrayValue);
    const last = plus(array.cursor, args.remaining - 1);
    if (last > MAX_INDEX) throw new ReplyError('ERR insert index overflow');
    array.setRun(array.cursor, args.rest());
    array.cursor = plus(last, 1);
    db.collections.changed(array, 'arinsert');
    replyWithIndex(reply, last);
  },
});

const arring = command({
  name: 'ARRING',
  summary: 'Like ARINSERT, but wraps around to index 0 after `size` places. A smaller size keeps the newest elements.',
  since: '8.8.0',
  flags: ['write', 'denyoom'],
  syntax: 'key size:int value...',
  keys: ['RW update'],
  run({ args, db, reply }) {
    const key = args.next();
    const size = args.int64('ERR invalid size');
    if (size <= 0) throw new ReplyError('ERR size must be positive');
    const array = db.collections.findOrCreate(key, ArrayValue);
    array.fitRing(size);
    while (!args.done) {
      const index = remainder(array.cursor, size);
      array.set(index, args.next());
      array.cursor = plus(index, 1);
    }
    db.collections.changed(array, 'arring');
    replyWithIndex(reply, array.newestIndex);
  },
});

const arnext = command({
  ...READING_FAST,
  name: 'ARNEXT',
  summary: "Returns an array's cursor, or null if it has passed the last index.",
  syntax: 'key',
  run({ args, db, reply }) {
    const cursor = db.collections.findForRead(args.next(), ArrayValue)?.cursor ?? 0;
    if (cursor > MAX_INDEX) reply.null();
    else replyWithIndex(reply, cursor);
  },
});

const arseek = command({
  name: 'ARSEEK',
  summary: "Moves an array's cursor. Returns 0 if the key is missing.",
  since: '8.8.0',
  flags: ['write', 'fast'],
  syntax: 'key index:int',
  keys: ['RW update'],
  run({ args, db, reply }) {
    const key = args.next();
    const cursor = indexOf(args.next(), UINT64_MAX);
    const array = db.collections.findForWrite(key, ArrayValue);
    if (!array) return reply.integer(0);
    array.cursor = cursor;
    db.collections.changed(array, 'arseek');
    reply.integer(1);
  },
});

/** The `count` places that end at the newest, oldest first: two ranges if they wrap around the array's end. */
function newestRanges({ newestIndex, length }: ArrayValue, count: number): [UInt64, UInt64][] {
  const oldest = plus(newestIndex, 1 - count);
  if (oldest >= 0) return [[oldest, newestIndex]];
  return [
    [plus(length, oldest), plus(length, -1)],
    [0, newestIndex],
  ];
}

const arlastitems = command({
  ...READING,
  name: 'ARLASTITEMS',
  summary:
    'Returns the places before the cursor, wrapping around as a ring does: oldest first, or with REV newest first.',
  syntax: 'key count:int [REV]',
  run({ args, db, reply }) {
    const key = args.next();
    const wanted = args.integer('ERR invalid COUNT');
    if (wanted <= 0) return reply.array(0);
    if (args.remaining > 1) throw wrongArity('arlastitems');
    const newestFirst = args.accept('REV');
    args.expectEnd();
    const array = db.collections.findForRead(key, ArrayValue);
    if (!array) return reply.array(0);
    const count = Math.min(wanted, array.size);
    const ranges = newestRanges(array, count);
    reply.array(count);
    if (newestFirst) for (const [older, newer] of ranges.reverse()) replyWithPlaces(reply, array, newer, older);
    else for (const [older, newer] of ranges) replyWithPlaces(reply, array, older, newer);
  },
});

export const cursorCommands = [arinsert, arring, arnext, arseek, arlastitems];
