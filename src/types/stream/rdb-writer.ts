import type { Int64 } from '../../base/int64.ts';
import { UINT64_MAX, type UInt64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { Type } from '../../rdb/format.ts';
import type { ListpackBuilder } from '../../rdb/listpack.ts';
import type { RdbOutput } from '../../rdb/output.ts';
import { type RdbFormat, RdbVersion } from '../../rdb/versions.ts';
import type { RdbTarget } from '../value-type.ts';
import type { ConsumerGroup } from './groups.ts';
import { StreamId } from './id.ts';
import type { Idempotency } from './idempotency.ts';
import type { StreamNode } from './node.ts';
import { StreamFlag, writeRawId } from './rdb-format.ts';
import type { StreamValue } from './stream.ts';

/** An entry's flags and the two parts of its id. */
const ENTRY_HEAD_ITEMS = 3;

/** Wraps around as a signed 64-bit integer does. */
const difference = (a: UInt64, b: UInt64): Int64 =>
  typeof a === 'number' && typeof b === 'number' ? a - b : BigInt.asIntN(64, BigInt(a) - BigInt(b));

/** The file has the oldest version that holds its values: see `StreamValue.rdbVersionNeeded`. */
function typeIn({ redisVersion }: RdbFormat): number {
  if (redisVersion > RdbVersion.idempotentStreams) return Type.stream5;
  return redisVersion === RdbVersion.idempotentStreams ? Type.stream4 : Type.stream3;
}

export function writeStream(stream: StreamValue, target: RdbTarget): void {
  const { output, listpack } = target;
  const type = typeIn(target.format);
  target.begin(type);
  const nodes: StreamNode[] = [];
  stream.entries.nodes.forEach((node) => {
    if (node.live > 0) nodes.push(node);
  });
  output.length(nodes.length);
  for (const node of nodes) {
    output.length(StreamId.BYTES);
    writeRawId(output, node.idAt(node.head));
    output.string(packNode(listpack, node));
  }
  output.length(stream.size);
  for (const id of [stream.lastId, stream.firstId, stream.maxDeletedId]) writeId(output, id);
  output.length(stream.entriesAdded);
  output.length(stream.groups.size);
  for (const group of stream.groups.sorted()) {
    writeGroup(output, group);
    if (type === Type.stream5) writeNacked(output, group);
  }
  if (type !== Type.stream3) writeIdempotency(output, stream.idempotency);
}

function writeNacked(output: RdbOutput, { nacked }: ConsumerGroup): void {
  output.length(nacked.size);
  nacked.forEach(({ id }) => writeRawId(output, id));
}

function writeIdempotency(output: RdbOutput, idempotency: Idempotency): void {
  output.length(idempotency.settings.durationSeconds);
  output.length(idempotency.settings.maxSize);
  output.length(idempotency.producerCount);
  for (const [name, receipts] of idempotency.sorted()) {
    output.text(name);
    output.length(receipts.length);
    for (const { iid, id } of receipts) {
      output.text(iid);
      writeId(output, id);
    }
  }
  output.length(idempotency.added);
  output.length(idempotency.duplicates);
}

function writeId(output: RdbOutput, { ms, seq }: StreamId): void {
  output.length(ms);
  output.length(seq);
}

function itemsAt(node: StreamNode, offset: number): Slice[] {
  const items: Slice[] = [];
  node.readItems(offset, new Slice(), (item) => items.push(item.range()));
  return items;
}

/** The counts of live and deleted entries and the first entry's fields, and then the entries. Deleted ones are left out. */
function packNode(listpack: ListpackBuilder, node: StreamNode): Slice {
  const base = node.idAt(node.head);
  const fields = itemsAt(node, node.head).filter((_, at) => at % 2 === 0);
  listpack.integer(node.live);
  listpack.integer(0);
  listpack.integer(fields.length);
  for (const field of fields) listpack.string(field);
  listpack.integer(0);
  for (let offset = node.head; offset < node.end; offset = node.next(offset)) {
    const id = node.idAt(offset);
    const items = itemsAt(node, offset);
    const same = items.length === fields.length * 2 && fields.every((field, at) => field.equals(items[at * 2]));
    listpack.integer(same ? StreamFlag.sameFields : 0);
    listpack.integer(difference(id.ms, base.ms));
    listpack.integer(difference(id.seq, base.seq));
    if (!same) listpack.integer(items.length / 2);
    for (let at = same ? 1 : 0; at < items.length; at += same ? 2 : 1) listpack.string(items[at]);
    listpack.integer(ENTRY_HEAD_ITEMS + (same ? fields.length : 1 + items.length));
  }
  return listpack.finish();
}

function writeGroup(output: RdbOutput, group: ConsumerGroup): void {
  output.text(group.name);
  writeId(output, group.lastId);
  output.length(group.entriesRead ?? UINT64_MAX);
  output.length(group.pending.size);
  group.pending.forEach(({ id, deliveredAt, deliveries }) => {
    writeRawId(output, id);
    output.int64(deliveredAt);
    output.length(deliveries < 0 ? BigInt.asUintN(64, BigInt(deliveries)) : deliveries);
  });
  output.length(group.consumerCount);
  for (const { name, seenAt, activeAt, pending } of group.sortedConsumers()) {
    output.text(name);
    output.int64(seenAt);
    output.int64(activeAt ?? -1);
    output.length(pending.size);
    pending.forEach(({ id }) => writeRawId(output, id));
  }
}
