import { addInt64, INT64_MAX, type Int64, toInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { RdbVersion } from '../../rdb/versions.ts';
import { Collection } from '../../store/collection.ts';
import { MAX_INLINE_BYTES } from '../../store/records.ts';
import { COLLECTION_OBJECTS, STREAM_OBJECTS } from '../shared/object-sizes.ts';
import type { StreamContext } from './entries.ts';
import { StreamEntries } from './entries.ts';
import { type ConsumerGroup, ConsumerGroups } from './groups.ts';
import { readGroups, writeGroups } from './groups-packed.ts';
import { ALL_IDS, StreamId } from './id.ts';
import { Idempotency, PACKED_IDEMPOTENCY_BYTES, sameSettings, USUAL_SETTINGS } from './idempotency.ts';
import type { ENTRY_EVENTS, GROUP_EVENTS } from './names.ts';
import type { StreamEntry } from './node.ts';
import { PackedCursor } from './packed-cursor.ts';

// Packed, a stream is these fields, the content of its node, its idempotent producers and its groups. Without a node,
// NODE_LENGTH is 0 and the producers follow it.
const LAST_ID = 0;
const MAX_DELETED_ID = 16;
const ENTRIES_ADDED = 32;
const NODE_LENGTH = 40;
const NODE_ID = 42;
const NODE_LISTPACK_BYTES = 58;
const NODE_CONTENT = 62;
/** Groups and producers that take more memory than this stay objects, because unpacking them would slow commands down. */
const MAX_PACKED_OBJECT_BYTES = 8192;

const endOfNode = (nodeLength: number): number => (nodeLength === 0 ? NODE_ID : NODE_CONTENT + nodeLength);

/** Stops at the greatest integer that a reply can hold. */
export const countOneMore = (count: Int64): Int64 => addInt64(count, 1) ?? INT64_MAX;
const subtract = (a: Int64, b: Int64): Int64 | undefined => addInt64(a, -b);

type StreamEvent = (typeof ENTRY_EVENTS | typeof GROUP_EVENTS)[number];

/**
 * An append-only log with consumer groups. To rebuild one, `append` its entries, then set `lastId`, `maxDeletedId` and
 * `entriesAdded`, and give `groups` each group with its consumers and what is assigned to them.
 */
export class StreamValue extends Collection<StreamEvent> {
  static readonly typeName = 'stream';
  readonly entries: StreamEntries;
  readonly groups = new ConsumerGroups();
  readonly idempotency: Idempotency;
  /** A new entry's id must be above it. */
  lastId = StreamId.MIN;
  /** The greatest id that `delete` took. Trimming leaves it alone. */
  maxDeletedId = StreamId.MIN;
  /** How many entries it has ever been given. */
  entriesAdded: Int64 = 0;

  constructor(private readonly context: StreamContext) {
    super();
    this.entries = new StreamEntries(context);
    const { 'stream-idmp-duration': durationSeconds, 'stream-idmp-maxsize': maxSize } = context.limits;
    this.idempotency = new Idempotency({ durationSeconds, maxSize });
  }

  get size(): number {
    return this.entries.size;
  }

  get bytes(): number {
    return this.entries.bytes + this.groups.bytes + this.idempotency.bytes;
  }

  get overhead(): number {
    return COLLECTION_OBJECTS + STREAM_OBJECTS + this.groups.overhead;
  }

  get encoding(): string {
    return 'stream';
  }

  override get vanishesWhenEmpty(): boolean {
    return false;
  }

  override get rdbVersionNeeded(): number | undefined {
    // Nacked entries came in the same version as arrays.
    if (this.groups.nacked > 0) return RdbVersion.arrays;
    const { used, settings } = this.idempotency;
    return used || !sameSettings(settings, USUAL_SETTINGS) ? RdbVersion.idempotentStreams : undefined;
  }

  /** 0-0 when it is empty. */
  get firstId(): StreamId {
    return this.entries.first?.id ?? StreamId.MIN;
  }

  /** The id must be above `lastId`. `items` are fields and values in turn. */
  append(id: StreamId, items: readonly Slice[]): void {
    this.entries.append(id, items);
    this.lastId = id;
    this.entriesAdded = countOneMore(this.entriesAdded);
  }

  /** Returns whether the entry was there. */
  delete(id: StreamId): boolean {
    if (!this.entries.delete(id)) return false;
    if (this.maxDeletedId.isBefore(id)) this.maxDeletedId = id;
    return true;
  }

  forEach(visit: (entry: StreamEntry) => void): void {
    this.entries.forEach(ALL_IDS, Infinity, visit);
  }

  /** Moves a group on to the entry that follows its last one. */
  advance(group: ConsumerGroup, id: StreamId): void {
    const { entriesRead, lastId } = group;
    const countable = entriesRead !== undefined && !lastId.isBefore(this.firstId) && !this.hasGapsFrom(lastId);
    group.entriesRead = countable ? countOneMore(entriesRead) : this.entriesAddedUpTo(id);
    group.lastId = id;
  }

  /** How many entries the group has yet to deliver. Undefined where deletions hide that. See `Traits.lagSeesTrimming`. */
  lagOf({ lastId, entriesRead }: ConsumerGroup, seesTrimming: boolean): Int64 | undefined {
    const { firstId, size } = this;
    if (this.entriesAdded === 0) return 0;
    if (seesTrimming && (size === 0 || (lastId.isBefore(firstId) && this.maxDeletedId.isBefore(firstId)))) return size;
    const counted = entriesRead !== undefined && !this.hasGapsFrom(lastId);
    const read = counted ? entriesRead : this.entriesAddedUpTo(lastId);
    return read === undefined ? undefined : subtract(this.entriesAdded, read);
  }

  clone(): StreamValue {
    const copy = new StreamValue(this.context);
    copy.lastId = this.lastId;
    copy.maxDeletedId = this.maxDeletedId;
    copy.entriesAdded = this.entriesAdded;
    this.entries.nodes.forEach((node) => {
      copy.entries.restoreNode(node.id, node.content(), node.listpackBytes);
    });
    for (const group of this.groups.sorted()) group.copyTo(copy.groups);
    this.idempotency.copyTo(copy.idempotency);
    return copy;
  }

  pack(): Slice | undefined {
    const { first: node, size: nodeCount } = this.entries.nodes;
    const nodeLength = node?.content().length ?? 0;
    const nodeEnd = endOfNode(nodeLength);
    const objectBytes = this.groups.bytes + this.idempotency.bytes;
    if (nodeCount > 1 || nodeEnd > MAX_INLINE_BYTES || objectBytes > MAX_PACKED_OBJECT_BYTES) return undefined;
    // Groups and producers are always smaller as bytes than as objects.
    const packed = this.context.buffers.scratch(nodeEnd + PACKED_IDEMPOTENCY_BYTES + objectBytes);
    const cursor = new PackedCursor(packed.range(nodeEnd));
    this.idempotency.pack(cursor);
    writeGroups(this.groups, cursor);
    packed.end = nodeEnd + cursor.offset;
    const { view } = packed;
    this.lastId.write(view, LAST_ID);
    this.maxDeletedId.write(view, MAX_DELETED_ID);
    view.setBigInt64(ENTRIES_ADDED, BigInt(this.entriesAdded));
    view.setUint16(NODE_LENGTH, nodeLength);
    if (!node) return packed;
    node.id.write(view, NODE_ID);
    view.setInt32(NODE_LISTPACK_BYTES, node.listpackBytes);
    packed.write(node.content(), NODE_CONTENT);
    return packed;
  }

  unpack(packed: Slice): void {
    const { view, start } = packed;
    this.lastId = StreamId.read(view, start + LAST_ID);
    this.maxDeletedId = StreamId.read(view, start + MAX_DELETED_ID);
    this.entriesAdded = toInt64(view.getBigInt64(start + ENTRIES_ADDED)) as Int64;
    const nodeLength = view.getUint16(start + NODE_LENGTH);
    const nodeEnd = endOfNode(nodeLength);
    const cursor = new PackedCursor(packed.range(nodeEnd));
    this.idempotency.unpack(cursor);
    readGroups(cursor, this.groups);
    if (nodeLength === 0) return;
    const id = StreamId.read(view, start + NODE_ID);
    this.entries.restoreNode(id, packed.range(NODE_CONTENT, nodeEnd), view.getInt32(start + NODE_LISTPACK_BYTES));
  }

  release(): void {
    this.entries.nodes.last?.release();
  }

  /** Whether an entry at or after `id` may have been deleted. */
  private hasGapsFrom(id: StreamId): boolean {
    return this.size > 0 && !this.maxDeletedId.isZero && !this.maxDeletedId.isBefore(id);
  }

  /** How many entries it had been given up to `id`. That can be told only at either end of a stream. */
  private entriesAddedUpTo(id: StreamId): Int64 | undefined {
    const { entriesAdded, firstId, maxDeletedId, size } = this;
    if (size === 0 && !this.lastId.isBefore(id)) return entriesAdded;
    if (!id.isZero && id.isBefore(maxDeletedId)) return undefined;
    if (!id.isBefore(this.lastId)) return id.equals(this.lastId) ? entriesAdded : undefined;
    if (!maxDeletedId.isBefore(firstId) || firstId.isBefore(id)) return undefined;
    return subtract(entriesAdded, id.equals(firstId) ? size - 1 : size);
  }
}
