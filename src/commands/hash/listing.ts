import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { HEAP_BYTES_A_HANDLE, readSampleRequest, sample } from '../shared/sampling.ts';
import { beginScanReply, readCursor, readScanOptions, SCAN_OPTIONS } from '../shared/scan.ts';
import { hideBefore } from './fields.ts';

/** For a hash that holds expired fields, which happens only where they must be hidden and not removed. */
function liveHandles(call: Call, hash: HashValue): number[] {
  call.engine.heap.ensureRoomFor(hash.size * HEAP_BYTES_A_HANDLE);
  return hash.handles(hideBefore(call));
}

function replyWithAll(call: Call, part: 'fields' | 'values' | 'both'): void {
  const { args, db, reply } = call;
  const hash = db.collections.findForRead(args.next(), HashValue);
  const now = hideBefore(call);
  const size = hash?.holdsExpired(now) ? liveHandles(call, hash).length : (hash?.size ?? 0);
  if (part === 'both') reply.map(size);
  else reply.array(size);
  hash?.forEach((field, value) => {
    if (part !== 'values') reply.bulk(field);
    if (part !== 'fields') reply.bulk(value);
  }, now);
}

const listing = (name: string, part: 'fields' | 'values' | 'both', summary: string) =>
  command({
    name,
    summary,
    since: '2.0.0',
    flags: ['readonly'],
    syntax: 'key',
    keys: ['RO access'],
    tips: ['nondeterministic_output_order'],
    run: (call) => replyWithAll(call, part),
  });

function sampleFields(call: Call, hash: HashValue, count: number): number[] {
  const { engine } = call;
  const now = hideBefore(call);
  if (!hash.holdsExpired(now)) return sample(hash, count, engine);
  const live = liveHandles(call, hash);
  if (live.length === 0) return [];
  return sample(
    { size: live.length, pick: () => live[engine.random.below(live.length)], handles: () => live },
    count,
    engine,
  );
}

function replyWithRandomField(call: Call, key: Slice): void {
  const hash = call.db.collections.findForRead(key, HashValue);
  const handle = hash && sampleFields(call, hash, -1).at(0);
  call.reply.bulkOrNull(handle === undefined ? undefined : hash?.fieldAt(handle));
}

const hrandfield = command({
  name: 'HRANDFIELD',
  summary: 'Picks fields of a hash at random. With a negative count they may repeat.',
  since: '6.2.0',
  flags: ['readonly'],
  syntax: 'key [count:int [WITHVALUES]]',
  keys: ['RO access'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    if (args.done) return replyWithRandomField(call, key);
    const { count, withValues } = readSampleRequest(args, 'WITHVALUES');
    const hash = db.collections.findForRead(key, HashValue);
    if (!hash) return reply.array(0);
    const handles = sampleFields(call, hash, count);
    const item = new Slice();
    if (withValues) reply.pairs(handles.length);
    else reply.array(handles.length);
    for (const handle of handles) {
      if (withValues) reply.pair();
      reply.bulk(hash.fieldAt(handle, item));
      if (withValues) reply.bulk(hash.valueAt(handle, item));
    }
  },
});

const hscan = command({
  name: 'HSCAN',
  summary: 'Walks through a hash, some fields at a time.',
  since: '2.8.0',
  flags: ['readonly'],
  options: SCAN_OPTIONS,
  syntax: 'key cursor:int [MATCH pattern:pattern] [COUNT count:int] [NOVALUES]',
  keys: ['RO access'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const cursor = readCursor(call);
    const hash = db.collections.findForRead(key, HashValue);
    if (!hash) return beginScanReply(reply, 0, 0);
    const { count, matches, noValues } = readScanOptions(call, 'hash', hash.size);
    const step = hash.scan(cursor, count, hideBefore(call));
    const item = new Slice();
    const handles = step.handles.filter((handle) => matches(hash.fieldAt(handle, item)));
    beginScanReply(reply, step.cursor, noValues ? handles.length : handles.length * 2);
    for (const handle of handles) {
      reply.bulk(hash.fieldAt(handle, item));
      if (!noValues) reply.bulk(hash.valueAt(handle, item));
    }
  },
});

export const listingCommands = [
  listing('HGETALL', 'both', 'Returns every field of a hash with its value.'),
  listing('HKEYS', 'fields', "Returns the names of a hash's fields."),
  listing('HVALS', 'values', "Returns the values of a hash's fields."),
  hrandfield,
  hscan,
];
