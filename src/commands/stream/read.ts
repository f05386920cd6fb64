import { ReplyError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { Args } from '../../resp/args.ts';
import { type IdRange, StreamId } from '../../types/stream/id.ts';
import { countOneMore, StreamValue } from '../../types/stream/stream.ts';
import { Delivery, ensureHeapRoom, findGroup, type GroupPlace } from './delivery.ts';
import { idOf } from './ids.ts';
import { findStreamKeys, type ReadRequest, readRequest, streamKeys } from './read-request.ts';
import { replyWithEntry, replyWithId, replyWithRange } from './replies.ts';

const NO_IDS: IdRange = { start: StreamId.MAX, end: StreamId.MIN };

function idsAfter(id: StreamId): IdRange {
  const start = id.next();
  return start ? { start, end: StreamId.MAX } : NO_IDS;
}

const hasEntriesAfter = (stream: StreamValue, id: StreamId): boolean => stream.entries.count(idsAfter(id), 1) > 0;

/** The id after which XREAD reads. */
function positionOf(word: Slice, stream: StreamValue | undefined): StreamId {
  if (word.is('$')) return stream?.lastId ?? StreamId.MIN;
  if (word.is('+')) return stream?.entries.last?.id.previous() ?? StreamId.MIN;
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
  keys: [streamKeys(1)],
  findKeys: findStreamKeys,
  run(call) {
    const { args, db, reply, engine } = call;
    const { keys, ids, limit, blocks, deadline } = readRequest(call, false);
    const sources = keys.map((key, rank) => {
      const stream = db.collections.findForRead(key, StreamValue);
      return { key, stream, position: positionOf(ids[rank], stream) };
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

/** The id after which a consumer reads its own pending entries again. Undefined for `>`, which asks for new ones. */
function historyPositionOf(word: Slice): StreamId | undefined {
  if (word.is('$') || word.is('+')) {
    throw new ReplyError(
      `ERR The ${word} ID is meaningless in the context of XREADGROUP: you want to read the history of this consumer by ` +
        `specifying a proper ID, or use the > ID to get new messages. The ${word} ID would just return an empty result set.`,
    );
  }
  const id = word.is('>') ? StreamId.MAX : idOf(word);
  return id.equals(StreamId.MAX) ? undefined : id;
}

function deliverNew(call: Call, { stream, group }: GroupPlace, delivery: Delivery, request: ReadRequest): void {
  const range = idsAfter(group.lastId);
  const count = stream.entries.count(range, request.limit);
  call.reply.array(count);
  stream.entries.forEach(range, count, (entry) => {
    stream.advance(group, entry.id);
    replyWithEntry(call, entry);
    if (!request.noAck) delivery.assign({ id: entry.id, deliveredAt: call.db.now, deliveries: 1 });
  });
  delivery.logPosition();
}

function deliverAgain(call: Call, stream: StreamValue, { consumer }: Delivery, after: StreamId, limit: number): void {
  const { db, reply } = call;
  const history = consumer.pending.within(idsAfter(after), limit);
  reply.array(history.length);
  for (const pending of history) {
    const entry = stream.entries.get(pending.id);
    if (entry) {
      replyWithEntry(call, entry);
      pending.deliveredAt = db.now;
      pending.deliveries = countOneMore(pending.deliveries);
    } else {
      reply.array(2);
      replyWithId(call, pending.id);
      reply.nullArray();
    }
  }
}

interface GroupSource extends GroupPlace {
  readonly historyAfter: StreamId | undefined;
}

/** Which sources will answer. A key may be named twice, and then its second turn gets what the first leaves. */
function findReady(sources: readonly GroupSource[], limit: number): boolean[] {
  const taken = new Map<StreamValue, number>();
  return sources.map(({ stream, group, historyAfter }) => {
    if (historyAfter) return true;
    const earlier = taken.get(stream) ?? 0;
    taken.set(stream, earlier + limit);
    return stream.entries.count(idsAfter(group.lastId), earlier + 1) > earlier;
  });
}

function ensureRoomToServe(call: Call, sources: readonly GroupSource[], consumer: string, request: ReadRequest): void {
  const newConsumers: string[] = [];
  let newPending = 0;
  for (const { stream, group, historyAfter } of sources) {
    if (!group.consumer(consumer)) newConsumers.push(consumer);
    if (!historyAfter && !request.noAck) newPending += stream.entries.count(idsAfter(group.lastId), request.limit);
  }
  ensureHeapRoom(call, newConsumers, newPending);
}

function serveConsumer(call: Call, source: GroupSource, consumer: string, request: ReadRequest, ready: boolean): void {
  const delivery = new Delivery(call, source, consumer);
  if (ready) {
    call.reply.nestedMapEntry();
    call.reply.bulk(source.key);
    if (source.historyAfter) deliverAgain(call, source.stream, delivery, source.historyAfter, request.limit);
    else deliverNew(call, source, delivery, request);
  }
  delivery.finish();
}

const xreadgroup = command({
  name: 'XREADGROUP',
  summary: "Gives a group's consumer new entries, or again those it has not acknowledged, and can wait for some.",
  since: '5.0.0',
  flags: ['write', 'blocking'],
  syntax: 'GROUP (group consumer) [COUNT count:int] [BLOCK milliseconds:int] [NOACK] STREAMS (key... id...)',
  keys: [streamKeys(4)],
  findKeys: findStreamKeys,
  run(call) {
    const { reply, engine } = call;
    const request = readRequest(call, true);
    const { keys, ids, reader, blocks, deadline } = request;
    if (!reader) throw new ReplyError('ERR Missing GROUP option for XREADGROUP');
    const sources = keys.map((key, rank) => {
      const { stream, group } = findGroup(call, key, reader.group, ' in XREADGROUP with GROUP option');
      return { key, stream, group, historyAfter: historyPositionOf(ids[rank]) };
    });
    const ready = findReady(sources, request.limit);
    const readyCount = ready.filter(Boolean).length;
    if (readyCount > 0) reply.nestedMap(readyCount);
    // Any change to a key wakes its readers. One that finds nothing must not bring back a consumer that was just deleted.
    if (readyCount > 0 || !(blocks && call.retried)) {
      ensureRoomToServe(call, sources, reader.consumer, request);
      for (const [rank, source] of sources.entries())
        serveConsumer(call, source, reader.consumer, request, ready[rank]);
    }
    if (readyCount > 0) return;
    if (blocks) engine.blocking.block(call, { keys, type: StreamValue, deadline, wakesOnRemoval: true });
    else reply.nullArray();
  },
});

export const readCommands = [xread, xreadgroup];
