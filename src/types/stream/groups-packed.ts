import type { Consumer, ConsumerGroup, ConsumerGroups } from './groups.ts';
import type { PackedCursor } from './packed-cursor.ts';

// The groups of a packed stream stand one after another. Each is followed by its consumers, and then by its pending
// entries in the order in which they are claimed. An entry names its consumer by rank.

const NO_CONSUMER = 0xffff;

export function writeGroups(groups: ConsumerGroups, cursor: PackedCursor): void {
  if (groups.size === 0) return;
  for (const group of groups.sorted()) {
    cursor.writeName(group.name);
    cursor.writeId(group.lastId);
    cursor.writeFlag(group.entriesRead !== undefined);
    if (group.entriesRead !== undefined) cursor.writeInteger(group.entriesRead);
    const consumers = group.sortedConsumers();
    writeConsumers(consumers, cursor);
    writePending(group, consumers, cursor);
  }
}

function writeConsumers(consumers: readonly Consumer[], cursor: PackedCursor): void {
  cursor.writeCount(consumers.length);
  for (const { name, seenAt, activeAt } of consumers) {
    cursor.writeName(name);
    cursor.writeTime(seenAt);
    cursor.writeFlag(activeAt !== undefined);
    if (activeAt !== undefined) cursor.writeTime(activeAt);
  }
}

function writePending(group: ConsumerGroup, consumers: readonly Consumer[], cursor: PackedCursor): void {
  cursor.writeCount(group.pending.size);
  for (const { id, consumer, deliveredAt, deliveries } of group.claimOrder()) {
    cursor.writeId(id);
    cursor.writeCount(consumer ? consumers.indexOf(consumer) : NO_CONSUMER);
    cursor.writeTime(deliveredAt);
    cursor.writeInteger(deliveries);
  }
}

export function readGroups(cursor: PackedCursor, into: ConsumerGroups): void {
  while (!cursor.done) {
    const group = into.add(cursor.readName(), cursor.readId(), cursor.readFlag() ? cursor.readInteger() : undefined);
    const consumers = Array.from({ length: cursor.readCount() }, () => readConsumer(cursor, group));
    for (let left = cursor.readCount(); left > 0; left--) {
      group.assign(cursor.readId(), consumers.at(cursor.readCount()), cursor.readTime(), cursor.readInteger());
    }
  }
}

function readConsumer(cursor: PackedCursor, group: ConsumerGroup): Consumer {
  const consumer = group.addConsumer(cursor.readName(), cursor.readTime());
  if (cursor.readFlag()) consumer.activeAt = cursor.readTime();
  return consumer;
}
