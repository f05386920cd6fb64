import type { Int64 } from '../../base/int64.ts';
import { PENDING_LEAF_OBJECTS } from '../shared/object-sizes.ts';
import type { StreamId } from './id.ts';
import { IdIndex } from './id-index.ts';

// What the JavaScript objects take, names aside. They are a group's content, and only its indexes' leaves are overhead.
const GROUP_BYTES = 400;
export const CONSUMER_BYTES = 200;
export const PENDING_BYTES = 160;

/** An entry that was delivered and not acknowledged yet. */
export interface Pending {
  readonly id: StreamId;
  readonly consumer: Consumer;
  deliveredAt: number;
  deliveries: Int64;
}

export class Consumer {
  readonly pending = new IdIndex<Pending>();
  /** When it last took an entry. */
  activeAt: number | undefined = undefined;

  constructor(
    /** In latin1, as a group's is. */
    readonly name: string,
    /** When it last tried to. */
    public seenAt: number,
  ) {}
}

const byName = <Named extends { name: string }>(items: Map<string, Named>): Named[] =>
  [...items.values()].sort((a, b) => (a.name < b.name ? -1 : 1));

export class ConsumerGroup {
  readonly pending = new IdIndex<Pending>();
  private readonly consumers = new Map<string, Consumer>();

  constructor(
    /** Its stream's total for all groups, which it keeps up to date. */
    private readonly total: { bytes: number; overhead: number },
    readonly name: string,
    /** The last id that it delivered. */
    public lastId: StreamId,
    /** How many entries the stream had been given up to `lastId`, where that is known. */
    public entriesRead: Int64 | undefined,
  ) {}

  get consumerCount(): number {
    return this.consumers.size;
  }

  consumer(name: string): Consumer | undefined {
    return this.consumers.get(name);
  }

  sortedConsumers(): Consumer[] {
    return byName(this.consumers);
  }

  /** The name must be free. */
  addConsumer(name: string, now: number): Consumer {
    const consumer = new Consumer(name, now);
    this.consumers.set(name, consumer);
    this.total.bytes += CONSUMER_BYTES + name.length;
    return consumer;
  }

  /** Its pending entries go with it. */
  deleteConsumer({ name, pending }: Consumer): void {
    const leaves = this.pending.leafCount + pending.leafCount;
    pending.forEach((each) => {
      this.pending.delete(each);
    });
    this.total.overhead -= (leaves - this.pending.leafCount) * PENDING_LEAF_OBJECTS;
    this.consumers.delete(name);
    this.total.bytes -= CONSUMER_BYTES + name.length + pending.size * PENDING_BYTES;
  }

  /** Makes the entry pending for this consumer, whoever had it before. */
  assign(id: StreamId, consumer: Consumer, deliveredAt: number, deliveries: Int64): Pending {
    const earlier = this.pending.last?.id.isBefore(id) ? undefined : this.pending.get(id);
    if (earlier) this.release(earlier);
    const pending = { id, consumer, deliveredAt, deliveries };
    const leaves = this.leavesWith(consumer);
    this.pending.add(pending);
    consumer.pending.add(pending);
    this.total.overhead += (this.leavesWith(consumer) - leaves) * PENDING_LEAF_OBJECTS;
    this.total.bytes += PENDING_BYTES;
    return pending;
  }

  release(pending: Pending): void {
    const { consumer } = pending;
    const leaves = this.leavesWith(consumer);
    this.pending.delete(pending);
    consumer.pending.delete(pending);
    this.total.overhead -= (leaves - this.leavesWith(consumer)) * PENDING_LEAF_OBJECTS;
    this.total.bytes -= PENDING_BYTES;
  }

  copyTo(groups: ConsumerGroups): void {
    const copy = groups.add(this.name, this.lastId, this.entriesRead);
    for (const { name, seenAt, activeAt, pending } of this.consumers.values()) {
      const consumer = copy.addConsumer(name, seenAt);
      consumer.activeAt = activeAt;
      pending.forEach(({ id, deliveredAt, deliveries }) => {
        copy.assign(id, consumer, deliveredAt, deliveries);
      });
    }
  }

  /** Takes its consumers and pending entries out of the total. It must not be used again. */
  uncount(): void {
    const { total } = this;
    total.bytes -= this.pending.size * PENDING_BYTES;
    total.overhead -= this.pending.leafCount * PENDING_LEAF_OBJECTS;
    for (const { name, pending } of this.consumers.values()) {
      total.bytes -= CONSUMER_BYTES + name.length;
      total.overhead -= pending.leafCount * PENDING_LEAF_OBJECTS;
    }
  }

  /** How many leaves the group's index and the consumer's have together. */
  private leavesWith(consumer: Consumer): number {
    return this.pending.leafCount + consumer.pending.leafCount;
  }
}

/** The groups of one stream. */
export class ConsumerGroups {
  bytes = 0;
  overhead = 0;
  private readonly groups = new Map<string, ConsumerGroup>();

  get size(): number {
    return this.groups.size;
  }

  get(name: string): ConsumerGroup | undefined {
    return this.groups.get(name);
  }

  sorted(): ConsumerGroup[] {
    return byName(this.groups);
  }

  /** The name must be free. */
  add(name: string, lastId: StreamId, entriesRead: Int64 | undefined): ConsumerGroup {
    const group = new ConsumerGroup(this, name, lastId, entriesRead);
    this.groups.set(name, group);
    this.bytes += GROUP_BYTES + name.length;
    return group;
  }

  delete(group: ConsumerGroup): void {
    this.groups.delete(group.name);
    this.bytes -= GROUP_BYTES + group.name.length;
    group.uncount();
  }
}
