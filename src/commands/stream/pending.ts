import { syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { ConsumerGroup } from '../../types/stream/groups.ts';
import { StreamValue } from '../../types/stream/stream.ts';
import { findGroup, isIdleFor } from './delivery.ts';
import { rangeOf, readIds } from './ids.ts';
import { replyWithId } from './replies.ts';

const xack = command({
  name: 'XACK',
  summary: "Takes entries off a group's pending list, and counts those that were on it.",
  since: '5.0.0',
  flags: ['write', 'fast'],
  syntax: 'key group id...',
  keys: ['RW update'],
  run({ args, db, reply }) {
    const key = args.next();
    const stream = db.collections.findForRead(key, StreamValue);
    const group = stream?.groups.get(args.text());
    if (!stream || !group) return reply.integer(0);
    const ids = readIds(args);
    const sizeBefore = group.pending.size;
    db.collections.findForWrite(key, StreamValue);
    for (const id of ids) group.acknowledge(id);
    if (group.pending.size < sizeBefore) db.collections.changed(stream);
    reply.integer(sizeBefore - group.pending.size);
  },
});

function replyWithSummary(call: Call, group: ConsumerGroup): void {
  const { reply } = call;
  const { size, first, last } = group.pending;
  reply.array(4);
  reply.integer(size);
  reply.bulkOrNull(first?.id.toString());
  reply.bulkOrNull(last?.id.toString());
  if (size === 0) return reply.nullArray();
  const busy = group.sortedConsumers().filter(({ pending }) => pending.size > 0);
  reply.array(busy.length);
  for (const { name, pending } of busy) reply.bulks([name, String(pending.size)]);
}

function replyWithDetails(call: Call, key: Slice, groupName: string): void {
  const { args, db, reply } = call;
  if (args.remaining < 3 || args.remaining > 6) throw syntaxError();
  const minIdle = args.accept('IDLE') ? args.integer() : 0;
  const [start, end] = args.take(2);
  const limit = args.integer();
  const range = rangeOf(start, end);
  const { group } = findGroup(call, key, groupName);
  const holder = args.done ? group : group.consumer(args.text());
  const found = holder?.pending.within(range, limit, (each) => !minIdle || isIdleFor(each, minIdle, db.now)) ?? [];
  reply.array(found.length);
  for (const { id, consumer, deliveredAt, deliveries } of found) {
    reply.array(4);
    replyWithId(call, id);
    reply.bulk(consumer?.name ?? '');
    reply.integer(consumer ? Math.max(0, db.now - deliveredAt) : -1);
    reply.integer(deliveries);
  }
}

const xpending = command({
  name: 'XPENDING',
  summary: 'Sums up or lists the entries that a group has delivered and that nobody has acknowledged.',
  since: '5.0.0',
  flags: ['readonly'],
  syntax: 'key group [[IDLE min-idle-time:int] start end count:int [consumer]]',
  keys: ['RO access'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args } = call;
    const key = args.next();
    const groupName = args.text();
    if (args.done) replyWithSummary(call, findGroup(call, key, groupName).group);
    else replyWithDetails(call, key, groupName);
  },
});

export const pendingCommands = [xack, xpending];
