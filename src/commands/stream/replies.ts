import type { Call } from '../../engine/call.ts';
import type { IdRange, StreamId } from '../../types/stream/id.ts';
import { IdSpeller } from '../../types/stream/id-speller.ts';
import type { StreamEntry } from '../../types/stream/node.ts';
import type { StreamValue } from '../../types/stream/stream.ts';

export function replyWithId({ engine, reply }: Call, id: StreamId): void {
  reply.bulk(engine.service(IdSpeller).spell(id));
}

export function replyWithIds(call: Call, ids: readonly StreamId[]): void {
  call.reply.array(ids.length);
  for (const id of ids) replyWithId(call, id);
}

export function replyWithEntry(call: Call, entry: StreamEntry): void {
  call.reply.array(2);
  replyWithId(call, entry.id);
  replyWithFields(call, entry);
}

export function replyWithFields({ reply }: Call, entry: StreamEntry): void {
  reply.array(entry.fieldCount * 2);
  entry.forEachItem((item) => reply.bulk(item));
}

export function replyWithRange(
  call: Call,
  { entries }: StreamValue,
  range: IdRange,
  limit: number,
  reversed = false,
): void {
  const count = entries.count(range, limit);
  call.reply.array(count);
  if (reversed) entries.forEachReversed(range, count, (entry) => replyWithEntry(call, entry));
  else entries.forEach(range, count, (entry) => replyWithEntry(call, entry));
}
