import { ReplyError } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Traits } from '../../engine/dialects/dialect.ts';
import type { Pending } from '../../types/stream/groups.ts';
import { idsAfter, StreamId } from '../../types/stream/id.ts';
import type { StreamEntry } from '../../types/stream/node.ts';
import { countOneMore, StreamValue } from '../../types/stream/stream.ts';
import { Delivery, ensureHeapRoom, findGroup, type GroupPlace } from './delivery.ts';
import { idOf } from './ids.ts';
import { findStreamKeys, READ_OPTIONS, type ReadRequest, readRequest, streamKeys } from './read-request.ts';
import { replyWithEntry, replyWithFields, replyWithId } from './replies.ts';

// The reply begins with the number of streams that have something to say. A key may be named twice, and then its second
// turn depends on its first. So every stream is served before anything is answered.

interface GroupSource extends GroupPlace {
  readonly historyAfter: StreamId | undefined;
}

/** Writes the entries that one stream has delivered. */
type Answer = () => void;

/** The id after which a consumer reads its own pending entries again. Undefined for `>`, which asks for new ones. */
function historyPositionOf(word: Slice, { lastEntryId }: Traits): StreamId | undefined {
  if (word.is('$') || (word.is('+') && lastEntryId !== 'absent')) {
    throw new ReplyError(
      `ERR The ${word} ID is meaningless in the context of XREADGROUP: you want to read the history of this consumer by ` +
        `specifying a proper ID, or use the > ID to get new messages. The ${word} ID would just return an empty result set.`,
    );
  }
  const id = word.is('>') ? StreamId.MAX : idOf(word);
  return id.equals(StreamId.MAX) ? undefined : id;
}

/** The first `limit` pending entries that CLAIM can take. Those that the stream no longer has stay where they are. */
function findClaimable(
  { stream, group }: GroupPlace,
  minIdle: number | undefined,
  limit: number,
  now: number,
): Pending[] {
  const found: Pending[] = [];
  if (minIdle === undefined) return found;
  for (const pending of group.claimOrder()) {
    if (found.length === limit || Math.max(0, now - pending.deliveredAt) < minIdle) break;
    if (stream.entries.get(pending.id)) found.push(pending);
  }
  return found;
}

/** When CLAIM will next find something, unless the groups change. */
function nextClaimTime(sources: readonly GroupPlace[], minIdle: number, now: number): number {
  const times = sources.map((source) => findClaimable(source, 0, 1, now).at(0)?.deliveredAt ?? Infinity);
  return times.reduce((a, b) => Math.min(a, b)) + minIdle;
}

/** With CLAIM, each entry also says how long it had been idle, and how often it had been delivered. */
function replyWithClaim(call: Call, entry: StreamEntry, idle: number, deliveries: Int64): void {
  call.reply.array(4);
  replyWithId(call, entry.id);
  replyWithFields(call, entry);
  call.reply.integer(idle);
  call.reply.integer(deliveries);
}

function deliverNext(call: Call, place: GroupPlace, delivery: Delivery, request: ReadRequest): Answer | undefined {
  const { stream, group } = place;
  const { minIdle, limit, noAck } = request;
  const { now } = call.db;
  const claimed = findClaimable(place, minIdle, limit, now);
  for (const { id, deliveries } of claimed)
    delivery.assign({ id, deliveredAt: now, deliveries: countOneMore(deliveries) });
  const range = idsAfter(group.lastId);
  let count = 0;
  stream.entries.forEach(range, limit - claimed.length, ({ id }) => {
    count++;
    stream.advance(group, id);
    if (!noAck) delivery.assign({ id, deliveredAt: now, deliveries: 1 });
  });
  if (count > 0) delivery.logPosition();
  else if (claimed.length === 0) return undefined;
  return () => {
    call.reply.array(claimed.length + count);
    for (const { id, deliveredAt, deliveries } of claimed) {
      replyWithClaim(call, stream.entries.get(id) as StreamEntry, Math.max(0, now - deliveredAt), deliveries);
    }
    stream.entries.forEach(range, count, (entry) => {
      if (minIdle === undefined) replyWithEntry(call, entry);
      else replyWithClaim(call, entry, 0, 0);
    });
  };
}

function deliverAgain(call: Call, { stream, group }: GroupPlace, history: readonly Pending[]): Answer {
  const { db, reply } = call;
  const entries = history.map(({ id }) => stream.entries.get(id));
  for (const [rank, pending] of history.entries()) {
    if (entries[rank]) group.redeliver(pending, db.now, countOneMore(pending.deliveries));
  }
  return () => {
    reply.array(history.length);
    for (const [rank, entry] of entries.entries()) {
      reply.array(2);
      replyWithId(call, history[rank].id);
      if (entry) replyWithFields(call, entry);
      else reply.nullArray();
    }
  };
}

function isReady(source: GroupSource, minIdle: number | undefined, now: number): boolean {
  const { stream, group, historyAfter } = source;
  if (historyAfter || stream.entries.count(idsAfter(group.lastId), 1) > 0) return true;
  return findClaimable(source, minIdle, 1, now).length > 0;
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

function serve(call: Call, sources: readonly GroupSource[], consumer: string, request: ReadRequest): [Slice, Answer][] {
  ensureRoomToServe(call, sources, consumer, request);
  const answers: [Slice, Answer][] = [];
  let rest = request;
  for (const source of sources) {
    // As in Redis, reading one stream's history turns CLAIM off for the streams after it too.
    if (source.historyAfter) rest = { ...request, minIdle: undefined };
    const delivery = new Delivery(call, source, consumer);
    const answer = source.historyAfter
      ? deliverAgain(call, source, delivery.consumer.pending.within(idsAfter(source.historyAfter), request.limit))
      : deliverNext(call, source, delivery, rest);
    delivery.finish();
    if (answer) answers.push([source.key, answer]);
  }
  return answers;
}

const xreadgroup = command({
  name: 'XREADGROUP',
  summary: "Gives a group's consumer new entries, or again those it has not acknowledged, and can wait for some.",
  since: '5.0.0',
  flags: ['write', 'blocking'],
  syntax:
    'GROUP (group consumer) [COUNT count:int] [BLOCK milliseconds:int] [CLAIM min-idle-time:int] [NOACK] STREAMS (key... id...)',
  options: READ_OPTIONS,
  keys: [streamKeys(4)],
  findKeys: findStreamKeys,
  run(call) {
    const { db, reply, engine } = call;
    const request = readRequest(call, true);
    const { keys, ids, reader, blocks, deadline, minIdle } = request;
    if (!reader) throw new ReplyError('ERR Missing GROUP option for XREADGROUP');
    const sources = keys.map((key, rank) => {
      const { stream, group } = findGroup(call, key, reader.group, { errorSuffix: ' in XREADGROUP with GROUP option' });
      return { key, stream, group, historyAfter: historyPositionOf(ids[rank], engine.dialect.traits) };
    });
    // Any change to a key wakes its readers. One that finds nothing must not bring back a consumer that was just deleted.
    const wokenInVain = blocks && call.retried && !sources.some((source) => isReady(source, minIdle, db.now));
    const answers = wokenInVain ? [] : serve(call, sources, reader.consumer, request);
    if (answers.length === 0) {
      if (!blocks) return reply.nullArray();
      const retryAt = minIdle === undefined ? undefined : nextClaimTime(sources, minIdle, db.now);
      return engine.blocking.block(call, { keys, type: StreamValue, deadline, retryAt, wakesOnRemoval: true });
    }
    reply.nestedMap(answers.length);
    for (const [key, answer] of answers) {
      reply.nestedMapEntry();
      reply.bulk(key);
      answer();
    }
  },
});

export const readGroupCommands = [xreadgroup];
