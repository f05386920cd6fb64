import type { Int64 } from '../../base/int64.ts';
import type { StreamId } from './id.ts';
import type { PackedCursor } from './packed-cursor.ts';

// A producer that is unsure whether its XADD arrived sends it again under the same idempotent id (iid), and the stream
// answers with the entry that it made the first time. A stream remembers each producer's latest iids for a while,
// counted from the time in the entry's id. No timer runs for that: expired iids go when the stream is next used.

export const MAX_DURATION_SECONDS = 86_400;
export const MAX_IIDS_A_PRODUCER = 10_000;

// What the JavaScript objects take, names aside.
const PRODUCER_BYTES = 500;
const RECEIPT_BYTES = 220;
/** The most that the packed form takes beyond `bytes`. */
export const PACKED_IDEMPOTENCY_BYTES = 32;

/** Redis looks for expired iids once a second, so one that is recorded for an old entry still lasts a moment. */
const SWEEP_INTERVAL_MS = 1000;

export interface IdempotencySettings {
  readonly durationSeconds: number;
  /** How many iids it remembers for each producer. */
  readonly maxSize: number;
}

/** The defaults of the `stream-idmp-*` parameters. */
export const USUAL_SETTINGS: IdempotencySettings = { durationSeconds: 100, maxSize: 100 };

export const sameSettings = (a: IdempotencySettings, b: IdempotencySettings): boolean =>
  a.durationSeconds === b.durationSeconds && a.maxSize === b.maxSize;

/** Says which entry an iid led to. */
export interface Receipt {
  /** In latin1, as a producer's name is. */
  readonly iid: string;
  readonly id: StreamId;
  readonly expiresAt: number;
}

class Producer {
  /** The oldest first. */
  readonly receipts: Receipt[] = [];
  readonly byIid = new Map<string, Receipt>();
}

/** What one stream knows of its idempotent producers. */
export class Idempotency {
  bytes = 0;
  /** How many iids it remembers now. */
  tracked = 0;
  /** How many iids it has ever recorded, and how many XADDs it has turned away. */
  added: Int64 = 0;
  duplicates: Int64 = 0;
  /** Whether its settings were chosen for this stream, rather than taken from the server's parameters. */
  configured = false;
  private producers: Map<string, Producer> | undefined = undefined;
  private sweptAt = 0;

  constructor(public settings: IdempotencySettings) {}

  get producerCount(): number {
    return this.producers?.size ?? 0;
  }

  /** Whether it holds anything but the settings that it was made with. */
  get used(): boolean {
    return this.configured || this.tracked > 0 || this.added !== 0 || this.duplicates !== 0;
  }

  /** Forgets every iid. */
  configure(settings: IdempotencySettings): void {
    this.settings = settings;
    this.configured = true;
    this.producers = undefined;
    this.bytes = this.tracked = 0;
  }

  /** The entry that this iid led to, unless it has expired. */
  find(name: string, iid: string, now: number): StreamId | undefined {
    const producer = this.producers?.get(name);
    if (producer) this.expireOf(name, producer, now);
    return producer?.byIid.get(iid)?.id;
  }

  /** Without `now`, as from a file, an iid for an old entry has expired at once. */
  record(name: string, iid: string, id: StreamId, now = -Infinity): void {
    const expiresAt = Math.max(Number(id.ms) + this.settings.durationSeconds * 1000, now + SWEEP_INTERVAL_MS);
    this.keep(name, { iid, id, expiresAt });
  }

  expire(now: number): void {
    this.sweptAt = now;
    this.producers?.forEach((producer, name) => {
      this.expireOf(name, producer, now);
    });
  }

  /** `expire` visits every producer, so XADD does it only now and then. */
  expireIfDue(now: number): void {
    if (this.tracked > 0 && Math.abs(now - this.sweptAt) >= SWEEP_INTERVAL_MS) this.expire(now);
  }

  /** Each producer with its receipts, in the order of their names. */
  sorted(): [name: string, receipts: readonly Receipt[]][] {
    const producers = [...(this.producers ?? [])].sort(([a], [b]) => (a < b ? -1 : 1));
    return producers.map(([name, { receipts }]) => [name, receipts]);
  }

  copyTo(copy: Idempotency): void {
    copy.settings = this.settings;
    copy.configured = this.configured;
    copy.added = this.added;
    copy.duplicates = this.duplicates;
    for (const [name, receipts] of this.sorted()) for (const receipt of receipts) copy.keep(name, receipt);
  }

  pack(cursor: PackedCursor): void {
    cursor.writeInteger(this.settings.durationSeconds);
    cursor.writeCount(this.settings.maxSize);
    cursor.writeFlag(this.used);
    if (!this.used) return;
    cursor.writeFlag(this.configured);
    cursor.writeInteger(this.added);
    cursor.writeInteger(this.duplicates);
    cursor.writeCount(this.producerCount);
    for (const [name, receipts] of this.sorted()) {
      cursor.writeName(name);
      cursor.writeCount(receipts.length);
      for (const { iid, id, expiresAt } of receipts) {
        cursor.writeName(iid);
        cursor.writeId(id);
        cursor.writeTime(expiresAt);
      }
    }
  }

  unpack(cursor: PackedCursor): void {
    this.settings = { durationSeconds: Number(cursor.readInteger()), maxSize: cursor.readCount() };
    if (!cursor.readFlag()) return;
    this.configured = cursor.readFlag();
    this.added = cursor.readInteger();
    this.duplicates = cursor.readInteger();
    for (let producers = cursor.readCount(); producers > 0; producers--) {
      const name = cursor.readName();
      for (let left = cursor.readCount(); left > 0; left--) {
        this.keep(name, { iid: cursor.readName(), id: cursor.readId(), expiresAt: cursor.readTime() });
      }
    }
  }

  /** It takes the place of an earlier receipt for its iid, which a replica may not have expired yet. */
  private keep(name: string, receipt: Receipt): void {
    const producer = this.producers?.get(name) ?? this.addProducer(name);
    const earlier = producer.byIid.get(receipt.iid);
    if (earlier) this.drop(producer, earlier);
    producer.receipts.push(receipt);
    producer.byIid.set(receipt.iid, receipt);
    this.tracked++;
    this.bytes += RECEIPT_BYTES + receipt.iid.length;
    if (producer.receipts.length > this.settings.maxSize) this.drop(producer, producer.receipts[0]);
  }

  private addProducer(name: string): Producer {
    const producer = new Producer();
    this.producers ??= new Map();
    this.producers.set(name, producer);
    this.bytes += PRODUCER_BYTES + name.length;
    return producer;
  }

  private drop({ receipts, byIid }: Producer, receipt: Receipt): void {
    if (receipt === receipts[0]) receipts.shift();
    else receipts.splice(receipts.indexOf(receipt), 1);
    byIid.delete(receipt.iid);
    this.tracked--;
    this.bytes -= RECEIPT_BYTES + receipt.iid.length;
  }

  private expireOf(name: string, producer: Producer, now: number): void {
    const { receipts } = producer;
    while (receipts.length > 0 && receipts[0].expiresAt <= now) this.drop(producer, receipts[0]);
    if (receipts.length > 0) return;
    this.producers?.delete(name);
    this.bytes -= PRODUCER_BYTES + name.length;
  }
}
