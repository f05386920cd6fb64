import { ReplyError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import {
  CONSUMER_BYTES,
  type Consumer,
  type ConsumerGroup,
  PENDING_BYTES,
  type Pending,
} from '../../types/stream/groups.ts';
import { StreamValue } from '../../types/stream/stream.ts';

/** A group, and where it lives. */
export interface GroupPlace {
  readonly key: Slice;
  readonly stream: StreamValue;
  readonly group: ConsumerGroup;
}

export function findGroup(
  { db }: Call,
  key: Slice,
  name: string,
  { errorSuffix = '', toWrite = false } = {},
): GroupPlace {
  const stream = toWrite ? db.collections.findForWrite(key, StreamValue) : db.collections.findForRead(key, StreamValue);
  const group = stream?.groups.get(name);
  if (!stream || !group) throw new ReplyError(`NOGROUP No such key '${key}' or consumer group '${name}'${errorSuffix}`);
  return { key, stream, group };
}

/** An entry that no consumer holds counts as idle for any time. */
export const isIdleFor = ({ consumer, deliveredAt }: Pending, minIdle: number, now: number): boolean =>
  !consumer || now - deliveredAt >= minIdle;

export const noSuchGroup = (key: Slice, name: string): ReplyError =>
  new ReplyError(`NOGROUP No such consumer group '${name}' for key name '${key}'`);

/**
 * Consumers and pending entries live on the JavaScript heap, and the commands that add them are not `denyoom`. This
 * throws OOM if the heap has no room for them, so call it before any change.
 */
export function ensureHeapRoom({ client, engine }: Call, newConsumers: readonly string[], newPending: number): void {
  const bytes = newConsumers.reduce((sum, name) => sum + CONSUMER_BYTES + name.length, newPending * PENDING_BYTES);
  if (bytes === 0) return;
  if (client.replays) engine.heap.ensureRoomToContinue();
  else engine.heap.ensureRoomToKeep(bytes);
}

/**
 * One consumer's turn at a group, in XREADGROUP, XCLAIM or XAUTOCLAIM. What it gets depends on the time, so each effect
 * is logged as a command that forces it.
 */
export class Delivery {
  readonly consumer: Consumer;
  private creationUnlogged = false;
  private changed = false;

  constructor(
    private readonly call: Call,
    private readonly place: GroupPlace,
    consumerName: string,
  ) {
    const { db, log } = call;
    const { key, stream, group } = place;
    db.collections.findForWrite(key, StreamValue);
    log.skip();
    const known = group.consumer(consumerName);
    this.consumer = known ?? group.addConsumer(consumerName, db.now);
    this.consumer.seenAt = db.now;
    this.creationUnlogged = !known;
    if (!known) db.collections.changed(stream, 'xgroup-createconsumer');
  }

  /** Makes an entry pending for this consumer. */
  assign({ id, deliveredAt, deliveries }: Pick<Pending, 'id' | 'deliveredAt' | 'deliveries'>): void {
    this.consumer.activeAt = this.call.db.now;
    this.creationUnlogged = false;
    this.logClaim(this.place.group.assign(id, this.consumer, deliveredAt, deliveries));
  }

  /** Drops a pending entry that is no longer in the stream. */
  forget({ id }: Pending): void {
    const { key, group } = this.place;
    group.acknowledge(id);
    this.changed = true;
    this.call.log.instead('XACK', key, group.name, String(id));
  }

  /** Logs that the group has moved on. */
  logPosition(): void {
    const { key, group } = this.place;
    const { log } = this.call;
    this.logCreation();
    this.changed = true;
    if (!log.active) return;
    log.instead('XGROUP', 'SETID', key, group.name, String(group.lastId), 'ENTRIESREAD', group.entriesRead ?? -1);
  }

  finish(): void {
    this.logCreation();
    if (!this.changed) return;
    const { db, engine } = this.call;
    db.collections.changed(this.place.stream);
    engine.blocking.reschedule(db.number, this.place.key);
  }

  /** A logged claim creates its consumer. Without one, that needs a command of its own. */
  private logCreation(): void {
    const { key, group } = this.place;
    if (this.creationUnlogged) this.call.log.instead('XGROUP', 'CREATECONSUMER', key, group.name, this.consumer.name);
    this.creationUnlogged = false;
  }

  private logClaim({ id, deliveredAt, deliveries }: Pending): void {
    const { key, group } = this.place;
    const { log } = this.call;
    this.changed = true;
    if (!log.active) return;
    const options = ['TIME', deliveredAt, 'RETRYCOUNT', deliveries, 'FORCE', 'JUSTID', 'LASTID', String(group.lastId)];
    log.instead('XCLAIM', key, group.name, this.consumer.name, 0, String(id), ...options);
  }
}
