import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { UInt64 } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { ArrayValue } from '../../types/array/array.ts';
import { inOrder, MAX_INDEX, plus } from '../../types/array/indexes.ts';
import { indexOf, readRange } from './indexes.ts';

const arset = command({
  name: 'ARSET',
  summary: 'Writes values at an index and those after it. Returns how many of them were empty.',
  since: '8.8.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key index:int value...',
  keys: ['RW update'],
  run({ args, db, reply }) {
    const key = args.next();
    const first = indexOf(args.next());
    if (plus(first, args.remaining - 1) > MAX_INDEX) throw new ReplyError('ERR array index overflow');
    const array = db.collections.findOrCreate(key, ArrayValue);
    const sizeBefore = array.size;
    array.setRun(first, args.rest());
    db.collections.changed(array, 'arset');
    reply.integer(array.size - sizeBefore);
  },
});

const armset = command({
  name: 'ARMSET',
  summary: 'Writes values, each at its own index. Returns how many of the indexes were empty.',
  since: '8.8.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key (index:int value)...',
  keys: ['RW update'],
  run({ args, db, reply }) {
    const key = args.next();
    if (args.remaining % 2 !== 0) throw wrongArity('armset');
    const words = args.rest();
    const indexes = words.filter((_word, at) => at % 2 === 0).map((word) => indexOf(word));
    const array = db.collections.findOrCreate(key, ArrayValue);
    const sizeBefore = array.size;
    for (const [pair, index] of indexes.entries()) array.set(index, words[2 * pair + 1]);
    db.collections.changed(array, 'armset');
    reply.integer(array.size - sizeBefore);
  },
});

/** `remove` returns how many elements went. */
function deleteWith(
  { args, db, reply }: Call,
  event: 'ardel' | 'ardelrange',
  remove: (array: ArrayValue) => number,
): void {
  const array = db.collections.findForWrite(args.at(1), ArrayValue);
  const deleted = array ? remove(array) : 0;
  if (array && deleted > 0) db.collections.changed(array, event);
  reply.integer(deleted);
}

const ardel = command({
  name: 'ARDEL',
  summary: 'Empties indexes of an array, and moves no other element. Returns how many held a value.',
  since: '8.8.0',
  flags: ['write', 'fast'],
  syntax: 'key index:int...',
  keys: ['RW delete'],
  run(call) {
    const [, ...words] = call.args.rest();
    const indexes = words.map((word) => indexOf(word));
    deleteWith(call, 'ardel', (array) => indexes.filter((index) => array.deleteAt(index)).length);
  },
});

const ardelrange = command({
  name: 'ARDELRANGE',
  summary: 'Empties ranges of an array, whose ends may come in either order. Returns how many elements went.',
  since: '8.8.0',
  flags: ['write'],
  syntax: 'key (start:int end:int)...',
  keys: ['RW delete'],
  run(call) {
    const { args } = call;
    args.next();
    if (args.remaining % 2 !== 0) throw wrongArity('ardelrange');
    const ranges: [UInt64, UInt64][] = [];
    while (!args.done) ranges.push(inOrder(...readRange(args)));
    deleteWith(call, 'ardelrange', (array) => ranges.reduce((sum, range) => sum + array.deleteBetween(...range), 0));
  },
});

export const writeCommands = [arset, armset, ardel, ardelrange];
