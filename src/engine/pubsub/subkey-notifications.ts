import { Slice } from '../../bytes/slice.ts';
import type { Engine } from '../engine.ts';
import { PubSub } from './pubsub.ts';

// A subkey notification names the fields that a command changed. Each of its four channels has a letter:
//
//   S  __subkeyspace@0__:key              event|5:field,5:other
//   T  __subkeyevent@0__:event            3:key|5:field,5:other
//   I  __subkeyspaceitem@0__:key\nfield   event
//   V  __subkeyspaceevent@0__:event|key   5:field,5:other

/** Joins the parts outside the JavaScript heap, because keys and fields may have any size. */
function concat(parts: readonly (string | Slice)[]): Slice {
  const joined = Slice.allocate(parts.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const part of parts) {
    joined.write(typeof part === 'string' ? Slice.from(part) : part, end);
    end += part.length;
  }
  return joined;
}

const listOf = (fields: readonly Slice[]): Slice =>
  concat(fields.flatMap((field, index) => [`${index > 0 ? ',' : ''}${field.length}:`, field]));

/** Publishes the `wanted` events on the channels that `letters` name. Returns the function that stops it. */
export function publishSubkeyEvents(engine: Engine, letters: string, wanted: ReadonlySet<string>): () => void {
  const pubsub = engine.service(PubSub);
  const publish = (channel: string, payload: string | Slice): number => pubsub.deliver('channel', channel, payload);

  function publishEach(prefix: string, fields: readonly Slice[], event: string): void {
    // A subscriber could not tell where such a key ends.
    if (prefix.includes('\n')) return;
    for (const field of fields) publish(field.toStringAfter(`${prefix}\n`), event);
  }

  return engine.keyspace.events.membersChanged.add((db, key, event, fields) => {
    if (!wanted.has(event)) return;
    const list = listOf(fields);
    if (letters.includes('S')) publish(key.toStringAfter(`__subkeyspace@${db}__:`), concat([`${event}|`, list]));
    if (letters.includes('T')) publish(`__subkeyevent@${db}__:${event}`, concat([`${key.length}:`, key, '|', list]));
    if (letters.includes('I')) publishEach(key.toStringAfter(`__subkeyspaceitem@${db}__:`), fields, event);
    if (letters.includes('V')) publish(key.toStringAfter(`__subkeyspaceevent@${db}__:${event}|`), list);
  });
}
