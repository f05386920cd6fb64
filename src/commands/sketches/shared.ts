import { ReplyError } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { Reply } from '../../resp/reply.ts';
import type { CollectionClass } from '../../store/collection.ts';
import { MAX_SKETCH_BYTES, SKETCH_CHANGED, type Sketch } from '../../types/sketches/sketch.ts';

export const TOO_LARGE = 'ERR the value would be larger than 1 GiB';

/** Many of this module's errors have no `ERR` in Redis, and clients match on their words. */
export function refuseUnless(condition: unknown, error: string): asserts condition {
  if (!condition) throw new ReplyError(error);
}

export function found<Value>(value: Value | undefined, error: string): Value {
  if (value === undefined) throw new ReplyError(error);
  return value;
}

/** Throws unless a sketch that holds `held` bytes may take `wanted` more. Call it before they are allocated. */
export function ensureRoom({ engine, client }: Call, wanted: number, held = 0): void {
  refuseUnless(held + wanted <= MAX_SKETCH_BYTES, TOO_LARGE);
  if (!client.replays) engine.keyspace.state.limits.ensureRoomBesideData(wanted);
}

export function store({ db }: Call, key: Slice, sketch: Sketch): void {
  db.collections.store(key, sketch, SKETCH_CHANGED);
}

export function changed({ db }: Call, sketch: Sketch): void {
  db.collections.changed(sketch, SKETCH_CHANGED);
}

/** For the commands that take a key of another type for a missing one. */
export function findIgnoringOthers<Value extends Sketch>(
  { db }: Call,
  key: Slice,
  Class: CollectionClass<Value>,
): Value | undefined {
  const entry = db.keys.findForRead(key);
  return entry && db.collections.holds(entry, Class) ? db.collections.of(entry, Class) : undefined;
}

export function findToChangeIgnoringOthers<Value extends Sketch>(
  { db }: Call,
  key: Slice,
  Class: CollectionClass<Value>,
): Value | undefined {
  const entry = db.keys.findEvenIfExpired(key);
  return entry && db.collections.holds(entry, Class) ? db.collections.findForWrite(key, Class) : undefined;
}

export type InfoField = readonly [name: string, value: Int64 | undefined];

export function replyWithFields(reply: Reply, fields: readonly InfoField[]): void {
  reply.map(fields.length);
  for (const [name, value] of fields) {
    reply.status(name);
    replyWithValue(reply, value);
  }
}

export function replyWithValue(reply: Reply, value: Int64 | undefined): void {
  if (value === undefined) reply.null();
  else reply.integer(value);
}
