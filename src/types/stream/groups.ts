import type { Int64 } from '../../base/int64.ts';
import { PENDING_LEAF_OBJECTS } from '../shared/object-sizes.ts';
import { DeliveryQueue, type Queued } from './delivery-queue.ts';
import type { StreamId } from './id.ts';
import { IdIndex } from './id-index.ts';

// What the JavaScript objects take, names aside. They are a group's content, and only its indexes' leaves are overhead.
const GROUP_BYTES = 520;
export const CONSUMER_BYTES = 200;
export const PENDING_BYTES = 176;

/** An entry that was delivered and not acknowledged yet. */
export interface Pending extends Queued<Pending> {
  readonly id: StreamId;
  /** Undefined once XNACK has handed it back to the group. Its delivery time is then 0. */
  readonly consumer: Consumer | undefined;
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
  /** Each pending entry is also in one of these: those that no consumer holds, and the rest. */
  readonly nacked = new DeliveryQueue<Pending>();
  readonly held = new DeliveryQueue<Pending>();
  private readonly consumers = new Map<string, Consumer>();

  constructor(
    /** Its stream's total for all groups, which it keeps up to date. */
    private readonly total: { bytes: number; overhead: number; nacked: number },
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
      this.held.delete(each);
    });
    this.total.overhead -= (leaves - this.pending.leafCount) * PENDING_LEAF_OBJECTS;
    this.consumers.delete(name);
    this.total.bytes -= CONSUMER_BYTES + name.length + pending.size * PENDING_BYTES;
  }

  /** Makes the entry pending for this consumer, or for none, whoever had it before. */
  assign(id: StreamId, consumer: Consumer | undefined, deliveredAt: number, deliveries: Int64): Pending {
    if (!this.pending.last?.id.isBefore(id)) this.acknowledge(id);
    const pending: Pending = { id, consumer, deliveredAt, deliveries, earlier: undefined, later: undefined };
    const leaves = this.leavesWith(consumer);
    this.pending.add(pending);
    consumer?.pending.add(pending);
    (consumer ? this.held : this.nacked).add(pending);
    this.total.overhead += (this.leavesWith(consumer) - leaves) * PENDING_LEAF_OBJECTS;
    this.total.bytes += PENDING_BYTES;
    if (!consumer) this.total.nacked++;
    return pending;
  }

  /** Makes the entry pending for no consumer, so that it is among the first to be claimed. */
  nack(id: StreamId, deliveries: Int64): void {
    this.assign(id, undefined, 0, deliveries);
  }

  /** Notes that an entry's consumer has read it again. */
  redeliver(pending: Pending, now: number, deliveries: Int64): void {
    this.held.delete(pending);
    pending.deliveredAt = now;
    pending.deliveries = deliveries;
    this.held.add(pending);
  }

  /** Returns whether the entry was pending. */
  acknowledge(id: StreamId): boolean {
    const pending = this.pending.get(id);
    if (!pending) return false;
    const { consumer } = pending;
    const leaves = this.leavesWith(consumer);
    this.pending.delete(pending);
    consumer?.pending.delete(pending);
    (consumer ? this.held : this.nacked).delete(pending);
    this.total.overhead -= (leaves - this.leavesWith(consumer)) * PENDING_LEAF_OBJECTS;
    this.total.bytes -= PENDING_BYTES;
    if (!consumer) this.total.nacked--;
    return true;
  }

  /** The pending entries in the order in which XREADGROUP claims them: the nacked ones, then the longest idle. */
  *claimOrder(): Generator<Pending> {
    for (const queue of [this.nacked, this.held]) {
      for (let pending = queue.oldest(); pending; pending = pending.later) yield pending;
    }
  }

  copyTo(groups: ConsumerGroups): void {
    const copy = groups.add(this.name, this.lastId, this.entriesRead);
    for (const { name, seenAt, activeAt } of this.consumers.values())
      copy.addConsumer(name, seenAt).activeAt = activeAt;
    for (const { id, consumer, deliveredAt, deliveries } of this.claimOrder()) {
      copy.assign(id, consumer && copy.consumer(consumer.name), deliveredAt, deliveries);
    }
  }

  /** Takes its consumers and pending entries out of the total. It must not be used again. */
  uncount(): void {
    const { total } = this;
    total.nacked -= this.nacked.size;
    total.bytes -= this.pending.size * PENDING_BYTES;
    total.overhead -= this.pending.leafCount * PENDING_LEAF_OBJECTS;
    for (const { name, pending } of this.consumers.values()) {
      total.bytes -= CONSUMER_BYTES + name.length;
      total.overhead -= pending.leafCount * PENDING_LEAF_OBJECTS;
    }
  }

  /** How many leaves the group's index and the consumer's have together. */
  private leavesWith(consumer: Consumer | undefined): number {
    return this.pending.leafCount + (consumer?.pending.leafCount ?? 0);
  }
}

/** The groups of one stream. */
export class ConsumerGroups {
  bytes = 0;
  overhead = 0;
  /** How many pending entries no consumer holds. */
  nacked = 0;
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

  /** Whether some group has yet to deliver this entry, or to have it acknowledged. */
  stillNeed(id: StreamId): boolean {
    for (const { lastId, pending } of this.groups.values()) if (lastId.isBefore(id) || pending.get(id)) return true;
    return false;
  }

  /** The least id that all groups have reached. Undefined without groups. */
  slowestPosition(): StreamId | undefined {
    let least: StreamId | undefined;
    for (const { lastId } of this.groups.values()) if (!least || lastId.isBefore(least)) least = lastId;
    return least;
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
