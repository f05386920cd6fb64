import { INT64_MAX, type Int64, toInt64, toUInt64, type UInt64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { ensure } from '../../rdb/format.ts';
import type { RdbInput, Reading } from '../../rdb/input.ts';
import { ListpackItems } from '../../rdb/listpack.ts';
import { StringHolder } from '../../rdb/string-holder.ts';
import { contentBytes, MAX_ENTRY_BYTES } from './entries.ts';
import type { Consumer, ConsumerGroup } from './groups.ts';
import { StreamId } from './id.ts';
import { MAX_DURATION_SECONDS, MAX_IIDS_A_PRODUCER, sameSettings } from './idempotency.ts';
import { readRawId, StreamFlag } from './rdb-format.ts';
import type { StreamValue } from './stream.ts';

const DAMAGED_NODE = 'a node of a stream is damaged';

interface Delivery {
  readonly id: StreamId;
  readonly deliveredAt: number;
  readonly deliveries: Int64;
  /** It is named later in the file. */
  consumer?: Consumer;
}

/** Wraps around as an unsigned 64-bit integer does. */
function add(base: UInt64, difference: Int64): UInt64 {
  const sum = typeof base === 'number' && typeof difference === 'number' ? base + difference : -1;
  return sum >= 0 && Number.isSafeInteger(sum) ? sum : toUInt64(BigInt.asUintN(64, BigInt(base) + BigInt(difference)));
}

const asSigned = (value: UInt64): Int64 =>
  typeof value === 'number' ? value : (toInt64(BigInt.asIntN(64, value)) as Int64);

/**
 * Version 2 (Redis 7.0) added the counters behind a group's lag, 3 (7.2) when a consumer was last active, 4 (8.6) the
 * idempotent producers, and 5 (8.8) the pending entries that XNACK has handed back.
 */
export class StreamReader {
  private readonly holder = new StringHolder();

  constructor(
    private readonly input: RdbInput,
    private readonly stream: StreamValue,
    private readonly version: 1 | 2 | 3 | 4 | 5,
  ) {}

  *read(): Reading<StreamValue> {
    const { input } = this;
    yield* input.each(() => this.readNode());
    yield* input.step(() => this.readCounters());
    for (let left = yield* input.step(() => input.length()); left > 0; left--) yield* this.readGroup();
    if (this.version >= 4) yield* this.readIdempotency();
    return this.stream;
  }

  private readNode(): void {
    const key = this.input.string(this.holder);
    ensure(key.length === StreamId.BYTES, DAMAGED_NODE);
    const base = StreamId.read(key.view, key.start);
    const items = new ListpackItems(this.input.string(this.holder));
    const expectedSize = this.stream.size + Number(items.integer());
    let deleted = Number(items.integer());
    const fields = readStrings(items, Number(items.integer()));
    ensure(items.integer() === 0, DAMAGED_NODE);
    while (!items.done) if (!this.readEntry(items, base, fields)) deleted--;
    ensure(this.stream.size === expectedSize && deleted === 0, DAMAGED_NODE);
  }

  /** Returns whether the entry is live. */
  private readEntry(items: ListpackItems, base: StreamId, fields: readonly Slice[]): boolean {
    const { stream } = this;
    const flags = Number(items.integer());
    const id = new StreamId(add(base.ms, items.integer()), add(base.seq, items.integer()));
    const same = (flags & StreamFlag.sameFields) !== 0;
    const stored = readStrings(items, same ? fields.length : Number(items.integer()) * 2);
    ensure(items.integer() === stored.length + (same ? 3 : 4), DAMAGED_NODE);
    if (flags & StreamFlag.deleted) return false;
    const pairs = same ? interleave(fields, stored) : stored;
    ensure(pairs.length > 0 && contentBytes(pairs) <= MAX_ENTRY_BYTES, DAMAGED_NODE);
    ensure(stream.lastId.isBefore(id), 'the entries of a stream are out of order');
    stream.append(id, pairs);
    return true;
  }

  private readCounters(): void {
    const { input, stream } = this;
    const size = input.length();
    const lastId = this.readId();
    if (this.version >= 2) {
      // The first id, which the entries have told already.
      this.readId();
      const maxDeletedId = this.readId();
      stream.entriesAdded = input.unsigned();
      stream.maxDeletedId = maxDeletedId;
    }
    const consistent = size === stream.size && !lastId.isBefore(stream.lastId) && stream.entriesAdded <= INT64_MAX;
    ensure(consistent, 'the counters of a stream do not match its entries');
    stream.lastId = lastId;
  }

  private *readGroup(): Reading<void> {
    const { input } = this;
    const group = yield* input.step(() => this.readGroupHead());
    const listed = new Map<string, Delivery>();
    yield* input.each(() => {
      const delivery = {
        id: readRawId(input, this.holder),
        deliveredAt: Number(input.int64()),
        deliveries: asSigned(input.unsigned()),
      };
      ensure(!listed.has(String(delivery.id)), 'an entry of a stream is pending twice');
      listed.set(String(delivery.id), delivery);
    });
    for (let left = yield* input.step(() => input.length()); left > 0; left--) yield* this.readConsumer(group, listed);
    if (this.version >= 5) yield* input.each(() => this.readNacked(group, listed));
    // They are assigned in the order of their ids, which then decides between equal delivery times.
    for (const { id, consumer, deliveredAt, deliveries } of listed.values()) {
      ensure(consumer, 'a pending entry of a stream has no consumer');
      group.assign(id, consumer, deliveredAt, deliveries);
    }
  }

  private readNacked(group: ConsumerGroup, listed: Map<string, Delivery>): void {
    const id = String(readRawId(this.input, this.holder));
    const delivery = listed.get(id);
    ensure(delivery && !delivery.consumer, 'a nacked entry of a stream is not pending, or has a consumer');
    listed.delete(id);
    group.nack(delivery.id, delivery.deliveries);
  }

  private *readIdempotency(): Reading<void> {
    const { input, stream } = this;
    const { idempotency } = stream;
    const settings = yield* input.step(() => ({ durationSeconds: input.length(), maxSize: input.length() }));
    const { durationSeconds, maxSize } = settings;
    ensure(durationSeconds >= 1 && durationSeconds <= MAX_DURATION_SECONDS, "a stream's IDMP duration is out of range");
    ensure(maxSize >= 1 && maxSize <= MAX_IIDS_A_PRODUCER, "a stream's IDMP size is out of range");
    if (!sameSettings(settings, idempotency.settings)) idempotency.configure(settings);
    for (let left = yield* input.step(() => input.length()); left > 0; left--) {
      const producer = yield* input.step(() => input.string(this.holder).toString());
      yield* input.each(() => idempotency.record(producer, input.string(this.holder).toString(), this.readId()));
    }
    const [added, duplicates] = yield* input.step(() => [input.unsigned(), input.unsigned()]);
    ensure(added <= INT64_MAX && duplicates <= INT64_MAX, "a stream's IDMP counters are out of range");
    idempotency.added = added;
    idempotency.duplicates = duplicates;
  }

  private readGroupHead(): ConsumerGroup {
    const { input, stream } = this;
    const name = input.string(this.holder).toString();
    const lastId = this.readId();
    const entriesRead = this.version >= 2 ? asSigned(input.unsigned()) : -1;
    ensure(!stream.groups.get(name), 'a stream has two groups of one name');
    const group = stream.groups.add(name, lastId, entriesRead < 0 ? undefined : entriesRead);
    // This works the count out, where that can be done.
    if (this.version === 1) stream.advance(group, lastId);
    return group;
  }

  private *readConsumer(group: ConsumerGroup, listed: Map<string, Delivery>): Reading<void> {
    const { input } = this;
    const { name, seenAt, activeAt } = yield* input.step(() => {
      const name = input.string(this.holder).toString();
      const seenAt = Number(input.int64());
      return { name, seenAt, activeAt: this.version >= 3 ? Number(input.int64()) : seenAt };
    });
    ensure(!group.consumer(name), 'a group has two consumers of one name');
    const consumer = group.addConsumer(name, seenAt);
    consumer.activeAt = activeAt === -1 ? undefined : activeAt;
    yield* input.each(() => {
      const delivery = listed.get(String(readRawId(input, this.holder)));
      ensure(delivery && !delivery.consumer, 'a consumer holds an entry that is not pending for it');
      delivery.consumer = consumer;
    });
  }

  private readId(): StreamId {
    return new StreamId(this.input.unsigned(), this.input.unsigned());
  }
}

function readStrings(items: ListpackItems, count: number): Slice[] {
  const strings: Slice[] = [];
  while (strings.length < count) {
    const item = items.next();
    strings.push(item instanceof Slice ? item.range() : Slice.from(item));
  }
  return strings;
}

function interleave(fields: readonly Slice[], values: readonly Slice[]): Slice[] {
  const pairs: Slice[] = [];
  for (let i = 0; i < fields.length; i++) pairs.push(fields[i], values[i]);
  return pairs;
}
