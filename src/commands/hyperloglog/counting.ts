import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import type { Database } from '../../store/database.ts';
import { emptyRegisters, estimate, type Registers } from '../../types/hyperloglog/registers.ts';
import { changeSketch, maxSparseBytesOf, sketchOf } from './sketches.ts';

const pfadd = command({
  name: 'PFADD',
  summary: 'Adds elements to a HyperLogLog, and tells whether that changed it.',
  since: '2.8.9',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key [element...]',
  keys: ['RW insert'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const entry = db.keys.findForWrite(key);
    const maxSparseBytes = maxSparseBytesOf(call);
    const stored = changeSketch(db, key, entry, 'pfadd', (sketch) => {
      let changed = entry === undefined;
      while (!args.done) if (sketch.add(args.next(), maxSparseBytes)) changed = true;
      if (changed) sketch.forgetCount();
      return changed;
    });
    reply.flag(stored);
  },
});

function unionOf(db: Database, keys: readonly Slice[]): { registers: Registers; anyDense: boolean } {
  const registers = emptyRegisters();
  let anyDense = false;
  for (const key of keys) {
    const entry = db.keys.findForRead(key);
    if (!entry) continue;
    const sketch = sketchOf(db, entry);
    sketch.mergeInto(registers);
    anyDense ||= sketch.isDense;
  }
  return { registers, anyDense };
}

/** The count is kept in the value's header, so this read may write. */
function countAndCache(db: Database, key: Slice): Int64 {
  const entry = db.keys.findForRead(key);
  if (!entry) return 0;
  const found = sketchOf(db, entry);
  const { cachedCount } = found;
  if (cachedCount !== undefined) return cachedCount;
  const count = found.count();
  changeSketch(db, key, entry, 'pfcount', (sketch) => {
    sketch.cacheCount(count);
    return true;
  });
  return count;
}

const pfcount = command({
  name: 'PFCOUNT',
  summary: 'Estimates how many different elements were added to one or more HyperLogLogs.',
  since: '2.8.9',
  flags: ['readonly', 'may_replicate'],
  syntax: 'key...',
  keys: ['RW access'],
  run({ args, db, reply }) {
    reply.integer(args.remaining === 1 ? countAndCache(db, args.next()) : estimate(unionOf(db, args.rest()).registers));
  },
});

const pfmerge = command({
  name: 'PFMERGE',
  summary: 'Adds the elements of other HyperLogLogs to one.',
  since: '2.8.9',
  flags: ['write', 'denyoom'],
  syntax: 'destkey:key [sourcekey:key...]',
  keys: ['RW access insert', 'RO access'],
  run(call) {
    const { args, db, reply } = call;
    const destination = args.peek();
    const { registers, anyDense } = unionOf(db, args.rest());
    changeSketch(db, destination, db.keys.findForWrite(destination), 'pfadd', (sketch) => {
      if (anyDense) sketch.makeDense();
      sketch.absorb(registers, maxSparseBytesOf(call));
      sketch.forgetCount();
      return true;
    });
    reply.ok();
  },
});

export const countingCommands = [pfadd, pfcount, pfmerge];
