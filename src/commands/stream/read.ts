import { ReplyError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import type { Traits } from '../../engine/dialects/dialect.ts';
import { Args } from '../../resp/args.ts';
import { idsAfter, StreamId } from '../../types/stream/id.ts';
import { StreamValue } from '../../types/stream/stream.ts';
import { idOf } from './ids.ts';
import { findStreamKeys, READ_OPTIONS, readRequest, streamKeys } from './read-request.ts';
import { replyWithRange } from './replies.ts';

const hasEntriesAfter = (stream: StreamValue, id: StreamId): boolean => stream.entries.count(idsAfter(id), 1) > 0;

/** The id after which XREAD reads. */
function positionOf(word: Slice, stream: StreamValue | undefined, traits: Traits): StreamId {
  const { lastEntryId, refusesLastIdOfNewStream } = traits;
  if (word.is('$')) return stream?.lastId ?? StreamId.MIN;
  if (word.is('+') && lastEntryId !== 'absent') {
    const last = lastEntryId === 'last-present' ? stream?.entries.last?.id : stream?.lastId;
    if (last?.isZero && refusesLastIdOfNewStream) throw new ReplyError('ERR the stream last element ID is 0-0');
    return last?.previous() ?? StreamId.MIN;
  }
  if (!word.is('>')) return idOf(word);
  throw new ReplyError(
    'ERR The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option.',
  );
}

const xread = command({
  name: 'XREAD',
  summary: 'Returns the entries that follow an id in each of several streams, and can wait for some.',
  since: '5.0.0',
  flags: ['readonly', 'blocking'],
  syntax: '[COUNT count:int] [BLOCK milliseconds:int] STREAMS (key... id...)',
  options: READ_OPTIONS,
  keys: [streamKeys(1)],
  findKeys: findStreamKeys,
  run(call) {
    const { args, db, reply, engine } = call;
    const { keys, ids, limit, blocks, deadline } = readRequest(call, false);
    const sources = keys.map((key, rank) => {
      const stream = db.collections.findForRead(key, StreamValue);
      return { key, stream, position: positionOf(ids[rank], stream, engine.dialect.traits) };
    });
    const ready = sources.filter(({ stream, position }) => stream && hasEntriesAfter(stream, position));
    if (ready.length === 0) {
      if (!blocks) return reply.nullArray();
      const fixedIds = ids.map((word, rank) => (word.is('$') ? String(sources[rank].position) : word));
      const retryWith = Args.from([...args.toArray().slice(0, -ids.length), ...fixedIds]);
      return engine.blocking.block(call, { keys, type: StreamValue, deadline, retryWith });
    }
    reply.nestedMap(ready.length);
    for (const { key, stream, position } of ready) {
      reply.nestedMapEntry();
      reply.bulk(key);
      replyWithRange(call, stream as StreamValue, idsAfter(position), limit);
    }
  },
});

export const readCommands = [xread];
