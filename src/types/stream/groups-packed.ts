import { type Int64, toInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { ConsumerGroup, ConsumerGroups } from './groups.ts';
import { StreamId } from './id.ts';

// The groups of a packed stream stand one after another. Each is followed by its consumers, and each consumer by its
// pending entries. Counts and the lengths of names take two bytes, which is enough for whatever fits in a record.

class Cursor {
  private at: number;

  constructor(private readonly memory: Slice) {
    this.at = memory.start;
  }

  /** How many bytes it has passed. */
  get offset(): number {
    return this.at - this.memory.start;
  }

  writeCount(count: number): void {
    this.memory.view.setUint16(this.pass(2), count);
  }

  readCount(): number {
    return this.memory.view.getUint16(this.pass(2));
  }

  writeName(name: string): void {
    this.writeCount(name.length);
    this.memory.bytes.write(name, this.pass(name.length), name.length, 'latin1');
  }

  readName(): string {
    const start = this.pass(this.readCount());
    return this.memory.bytes.toString('latin1', start, this.at);
  }

  writeId(id: StreamId): void {
    id.write(this.memory.view, this.pass(StreamId.BYTES));
  }

  readId(): StreamId {
    return StreamId.read(this.memory.view, this.pass(StreamId.BYTES));
  }

  writeTime(time: number): void {
    this.memory.view.setFloat64(this.pass(8), time);
  }

  readTime(): number {
    return this.memory.view.getFloat64(this.pass(8));
  }

  writeInteger(value: Int64): void {
    this.memory.view.setBigInt64(this.pass(8), BigInt(value));
  }

  readInteger(): Int64 {
    return toInt64(this.memory.view.getBigInt64(this.pass(8))) as Int64;
  }

  /** Says whether an optional value follows. */
  writeFlag(flag: boolean): void {
    this.memory.bytes[this.pass(1)] = Number(flag);
  }

  readFlag(): boolean {
    return this.memory.bytes[this.pass(1)] === 1;
  }

  /** Returns where the bytes that it moved past start. */
  private pass(bytes: number): number {
    this.at += bytes;
    return this.at - bytes;
  }
}

/** Returns how many bytes it wrote. */
export function writeGroups(groups: ConsumerGroups, into: Slice): number {
  if (groups.size === 0) return 0;
  const cursor = new Cursor(into);
  for (const group of groups.sorted()) {
    cursor.writeName(group.name);
    cursor.writeId(group.lastId);
    cursor.writeFlag(group.entriesRead !== undefined);
    if (group.entriesRead !== undefined) cursor.writeInteger(group.entriesRead);
    writeConsumers(group, cursor);
  }
  return cursor.offset;
}

function writeConsumers(group: ConsumerGroup, cursor: Cursor): void {
  cursor.writeCount(group.consumerCount);
  for (const { name, seenAt, activeAt, pending } of group.sortedConsumers()) {
    cursor.writeName(name);
    cursor.writeTime(seenAt);
    cursor.writeFlag(activeAt !== undefined);
    if (activeAt !== undefined) cursor.writeTime(activeAt);
    cursor.writeCount(pending.size);
    pending.forEach(({ id, deliveredAt, deliveries }) => {
      cursor.writeId(id);
      cursor.writeTime(deliveredAt);
      cursor.writeInteger(deliveries);
    });
  }
}

export function readGroups(packed: Slice, into: ConsumerGroups): void {
  const cursor = new Cursor(packed);
  while (cursor.offset < packed.length) {
    const group = into.add(cursor.readName(), cursor.readId(), cursor.readFlag() ? cursor.readInteger() : undefined);
    readConsumers(cursor, group);
  }
}

function readConsumers(cursor: Cursor, group: ConsumerGroup): void {
  for (let consumers = cursor.readCount(); consumers > 0; consumers--) {
    const consumer = group.addConsumer(cursor.readName(), cursor.readTime());
    if (cursor.readFlag()) consumer.activeAt = cursor.readTime();
    for (let entries = cursor.readCount(); entries > 0; entries--) {
      group.assign(cursor.readId(), consumer, cursor.readTime(), cursor.readInteger());
    }
  }
}
