import { INT64_MAX, type Int64 } from '../../base/int64.ts';
import type { BufferPool } from '../../bytes/buffer-pool.ts';
import type { Slice } from '../../bytes/slice.ts';
import { Collection, type CollectionContext } from '../../store/collection.ts';
import { BUFFER_OBJECTS, COLLECTION_OBJECTS } from '../shared/object-sizes.ts';
import type { Cursor, Sample } from './chunk.ts';
import { Packer, Unpacker } from './fields.ts';
import { decodeLabels, encodeLabels, type Label } from './labels.ts';
import { Rule } from './rule.ts';
import { Samples, type Span } from './samples.ts';
import { later, minus, plus } from './time.ts';

export const SERIES_EVENTS = [
  ...['ts.create', 'ts.alter', 'ts.add', 'ts.add:dest', 'ts.del'],
  ...['ts.createrule:src', 'ts.createrule:dest', 'ts.deleterule:src', 'ts.deleterule:dest'],
] as const;
export const GENERIC_SERIES_EVENTS = ['ts.incrby', 'ts.decrby'] as const;
type SeriesEvent = (typeof SERIES_EVENTS)[number] | (typeof GENERIC_SERIES_EVENTS)[number];

/** In the order of their numbers in an RDB file, which start at 1. */
export const DUPLICATE_POLICIES = ['block', 'last', 'first', 'min', 'max', 'sum'] as const;
export type DuplicatePolicy = (typeof DUPLICATE_POLICIES)[number];

export const numberOfPolicy = (policy: DuplicatePolicy | undefined): number =>
  policy ? DUPLICATE_POLICIES.indexOf(policy) + 1 : 0;

export const CHUNK_SIZES = { min: 48, max: 2 ** 20 } as const;
export const ALL_TIME: Span = { from: 0, to: INT64_MAX };

/** Packing copies all of a series, so one that is larger stays an object. */
export const MAX_PACKED_BYTES = 2048;
/** More than the numbers of a series and its chunk, or those of a rule, take when packed. */
const MAX_FIELD_BYTES = 160;
const NO_RULES: readonly Rule[] = [];

// What the objects take on the heap, as in `object-sizes.ts`.
const SERIES_OBJECTS = COLLECTION_OBJECTS + 200;
const CHUNK_OBJECTS = BUFFER_OBJECTS + 70;
const RULE_OBJECTS = 200;

export class TimeSeries extends Collection<SeriesEvent> {
  /** How far before the newest sample the others still count, or 0 for ever. */
  retention: Int64 = 0;
  /** Only a series from an old file has none, and follows the server's. */
  duplicatePolicy: DuplicatePolicy | undefined = undefined;
  ignoreMaxTimeDiff: Int64 = 0;
  ignoreMaxValueDiff = 0;
  /** The key whose rule writes to it. Like a rule's destination, it may be out of date: see `links.ts`. */
  source: string | undefined = undefined;
  rules = NO_RULES;
  /** Set by `begin`. */
  samples!: Samples;
  private encodedLabels = '';
  private readonly buffers: BufferPool;

  constructor(private readonly context: CollectionContext) {
    super();
    this.buffers = context.buffers;
  }

  get size(): number {
    return this.samples.count;
  }

  get bytes(): number {
    return this.samples.bytes + this.textBytes;
  }

  get overhead(): number {
    return SERIES_OBJECTS + this.samples.chunks.length * CHUNK_OBJECTS + this.rules.length * RULE_OBJECTS;
  }

  get encoding(): string {
    return 'raw';
  }

  override get vanishesWhenEmpty(): boolean {
    return false;
  }

  get labels(): readonly Label[] {
    return decodeLabels(this.encodedLabels);
  }

  set labels(labels: readonly Label[]) {
    this.encodedLabels = encodeLabels(labels);
  }

  /** Retention hides the samples before this time at once, and frees them a chunk at a time. */
  get retainedFrom(): Int64 {
    return this.retention === 0 ? 0 : later(0, minus(this.samples.lastTime, this.retention));
  }

  get newest(): Sample | undefined {
    const { count, lastTime, lastValue } = this.samples;
    return count === 0 ? undefined : { time: lastTime, value: lastValue };
  }

  /** A new series needs this before anything else. The encoding is fixed from then on. */
  begin(compressed: boolean, chunkSize: number): void {
    this.samples = new Samples(this.buffers, compressed, chunkSize);
  }

  /** The retained samples in a span. */
  read({ from, to }: Span, reverse = false): Cursor {
    return this.samples.read({ from: later(from, this.retainedFrom), to }, reverse);
  }

  sampleBefore(time: Int64): Sample | undefined {
    const cursor = this.read({ from: 0, to: minus(time, 1) }, true);
    return cursor.next() ? cursor : undefined;
  }

  sampleAfter(time: Int64): Sample | undefined {
    const cursor = this.read({ from: plus(time, 1), to: INT64_MAX });
    return cursor.next() ? cursor : undefined;
  }

  /** Adds a sample, or replaces the one at its time. */
  set(time: Int64, value: number): void {
    const { samples } = this;
    if (!samples.endsBefore(time)) samples.put(time, value);
    else if (!samples.tryAppend(time, value)) {
      samples.dropChunksBefore(this.retainedFrom);
      samples.appendInNewChunk(time, value);
    }
  }

  /** A copy takes part in no rule. */
  clone(): TimeSeries {
    const copy = new TimeSeries(this.context);
    copy.retention = this.retention;
    copy.duplicatePolicy = this.duplicatePolicy;
    copy.ignoreMaxTimeDiff = this.ignoreMaxTimeDiff;
    copy.ignoreMaxValueDiff = this.ignoreMaxValueDiff;
    copy.encodedLabels = this.encodedLabels;
    copy.samples = this.samples.clone();
    return copy;
  }

  /** `PackedSeries` reads this form too. */
  pack(): Slice | undefined {
    // A series seldom shrinks, and looking at its chunks again would cost several cache misses.
    if (this.resident) return undefined;
    const { chunks, compressed, chunkSize } = this.samples;
    const mostBytes = chunks[0].usedBytes + this.textBytes + (1 + this.rules.length) * MAX_FIELD_BYTES;
    if (chunks.length > 1 || mostBytes > MAX_PACKED_BYTES) return undefined;
    const packer = new Packer(this.buffers.scratch(mostBytes));
    packer.unsigned(compressed ? 1 : 0);
    packer.unsigned(chunkSize);
    packer.unsigned(this.retention);
    packer.unsigned(numberOfPolicy(this.duplicatePolicy));
    packer.unsigned(this.ignoreMaxTimeDiff);
    packer.double(this.ignoreMaxValueDiff);
    packer.text(this.encodedLabels);
    packer.unsigned(this.source === undefined ? 0 : 1);
    if (this.source !== undefined) packer.text(this.source);
    packer.unsigned(this.rules.length);
    for (const rule of this.rules) {
      packer.text(rule.destination);
      rule.save(packer);
    }
    chunks[0].pack(packer);
    return packer.written;
  }

  unpack(packed: Slice): void {
    const unpacker = new Unpacker(packed);
    this.begin(unpacker.count() === 1, unpacker.count());
    this.retention = unpacker.unsigned();
    this.duplicatePolicy = DUPLICATE_POLICIES[unpacker.count() - 1];
    this.ignoreMaxTimeDiff = unpacker.unsigned();
    this.ignoreMaxValueDiff = unpacker.double();
    this.encodedLabels = unpacker.text();
    if (unpacker.count() === 1) this.source = unpacker.text();
    const length = unpacker.count();
    if (length > 0) this.rules = Array.from({ length }, () => Rule.load(unpacker.text(), unpacker));
    this.samples.unpack(unpacker);
  }

  release(): void {
    this.samples.chunks[0].release();
  }

  private get textBytes(): number {
    let bytes = this.encodedLabels.length + (this.source?.length ?? 0);
    for (const { destination } of this.rules) bytes += destination.length;
    return bytes;
  }
}
