import { wrongArity } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { CuckooFilter } from '../../types/sketches/cuckoo.ts';
import { applyCuckooHeader, decodeCuckooHeader, encodeCuckooHeader } from '../../types/sketches/filter-headers.ts';
import { BLOCK_OBJECTS } from '../../types/sketches/sketch.ts';
import {
  bytesFrom,
  EXISTS,
  HEADER_ITERATOR,
  NOT_FOUND,
  orRefuse,
  replyWithChunk,
  replyWithNextChunk,
} from './filters.ts';
import {
  changed,
  ensureRoom,
  findToChangeIgnoringOthers,
  found,
  refuseUnless,
  replyWithFields,
  store,
} from './shared.ts';

const BAD_HEADER = 'Invalid header';
const BAD_POSITION = 'Invalid position';

const existingFilter = ({ db }: Call, key: Slice): CuckooFilter =>
  found(db.collections.findForRead(key, CuckooFilter), NOT_FOUND);

function loadHeader(call: Call, key: Slice, chunk: Slice): void {
  const filter = call.db.collections.create(CuckooFilter);
  const header = orRefuse(BAD_HEADER, () => decodeCuckooHeader(chunk));
  const bytes = orRefuse(BAD_HEADER, () => applyCuckooHeader(filter, header));
  ensureRoom(call, bytes);
  // A short header can ask for thousands of layers, each with its objects.
  call.engine.heap.ensureRoomToKeep(header.layerCount * BLOCK_OBJECTS);
  while (filter.blocks.length < header.layerCount) filter.addLayer();
  store(call, key, filter);
}

function loadSlots(call: Call, filter: CuckooFilter, iterator: number, chunk: Slice): void {
  const target = bytesFrom(filter, iterator - HEADER_ITERATOR - chunk.length);
  refuseUnless(target && chunk.length > 0 && chunk.length <= target.length, "Couldn't load chunk!");
  target.write(chunk);
  changed(call, filter);
}

const info = command({
  name: 'CF.INFO',
  summary: "Returns a cuckoo filter's figures.",
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  categories: ['read', 'fast', 'cuckoo'],
  syntax: 'key',
  keys: ['RO access'],
  run(call) {
    const { shape, blocks, bytes, items, deletions } = existingFilter(call, call.args.next());
    replyWithFields(call.reply, [
      // This is what Redis would take. MEMORY USAGE has Respite's figure.
      ['Size', 40 + 16 * blocks.length + bytes],
      ['Number of buckets', shape.buckets],
      ['Number of filters', blocks.length],
      ['Number of items inserted', items],
      ['Number of items deleted', deletions],
      ['Bucket size', shape.bucketSize],
      ['Expansion rate', shape.expansion],
      ['Max iterations', shape.maxIterations],
    ]);
  },
});

const debug = command({
  name: 'CF.DEBUG',
  summary: 'Describes a cuckoo filter in one line.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  categories: ['read', 'cuckoo'],
  syntax: 'key',
  arity: -1,
  keys: ['RO access'],
  run(call) {
    if (call.args.remaining !== 1) throw wrongArity('cf.debug');
    const { shape, blocks, items, deletions } = existingFilter(call, call.args.next());
    call.reply.bulk(
      `bktsize:${shape.bucketSize} buckets:${shape.buckets} items:${items} deletes:${deletions} ` +
        `filters:${blocks.length} max_iterations:${shape.maxIterations} expansion:${shape.expansion}`,
    );
  },
});

const compact = command({
  name: 'CF.COMPACT',
  summary: "Moves a cuckoo filter's items to its older layers, and frees the layers that this empties.",
  since: '1.0.0',
  // Redis calls it read-only although it is logged, because it changes no answer.
  flags: ['readonly', 'fast', 'may_replicate'],
  categories: ['read', 'cuckoo'],
  syntax: 'key',
  arity: -1,
  keys: ['RO access'],
  run(call) {
    const { args, reply } = call;
    if (args.remaining !== 1) throw wrongArity('cf.compact');
    const filter = found(findToChangeIgnoringOthers(call, args.next(), CuckooFilter), 'Cuckoo filter was not found');
    filter.compact(true);
    changed(call, filter);
    reply.ok();
  },
});

const scandump = command({
  name: 'CF.SCANDUMP',
  summary: 'Returns the next chunk of a cuckoo filter, and its iterator. Start with 0, and stop when 0 comes back.',
  since: '1.0.0',
  flags: ['readonly', 'fast'],
  categories: ['read', 'cuckoo'],
  syntax: 'key iterator:int',
  keys: ['RO access'],
  run(call) {
    const { args, reply } = call;
    const key = args.next();
    const iterator = args.integerBetween(0, Infinity, BAD_POSITION);
    const filter = existingFilter(call, key);
    if (filter.items === 0) replyWithChunk(reply, 0, undefined);
    else if (iterator === 0) replyWithChunk(reply, HEADER_ITERATOR, encodeCuckooHeader(filter));
    else replyWithNextChunk(reply, filter, iterator, undefined);
  },
});

const loadchunk = command({
  name: 'CF.LOADCHUNK',
  summary: 'Restores one chunk from CF.SCANDUMP. The first chunk creates the filter.',
  since: '1.0.0',
  flags: ['write', 'denyoom'],
  categories: ['write', 'cuckoo'],
  syntax: 'key iterator:int data',
  keys: ['RW update'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const iterator = args.integer(BAD_POSITION);
    refuseUnless(iterator !== 0, BAD_POSITION);
    if (iterator === HEADER_ITERATOR) {
      refuseUnless(!db.collections.findForWrite(key, CuckooFilter), EXISTS);
      loadHeader(call, key, args.next());
    } else loadSlots(call, found(db.collections.findForWrite(key, CuckooFilter), NOT_FOUND), iterator, args.next());
    reply.ok();
  },
});

export const cuckooStateCommands = [info, debug, compact, scandump, loadchunk];
