import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { ensure, Type, ValkeyType } from '../../rdb/format.ts';
import type { Reading } from '../../rdb/input.ts';
import { ListpackItems } from '../../rdb/listpack.ts';
import { ZiplistItems, ZipmapItems } from '../../rdb/old-encodings.ts';
import type { PackedItems } from '../../rdb/packed-items.ts';
import { RdbVersion } from '../../rdb/versions.ts';
import { packedReader, readPacked } from '../shared/packed-reader.ts';
import type { RdbForm, RdbSource, RdbTarget } from '../value-type.ts';
import { HashValue } from './hash.ts';

const MAX_FIELD_DEADLINE = 2 ** 48 - 1;
/** Valkey's mark for a field without a deadline. */
const NO_DEADLINE = -1;

function addField(hash: HashValue, field: Slice, value: Slice): void {
  ensure(hash.set(field, value), 'a hash holds a field twice');
}

/** In the file, a deadline of 0 means that the field has none. */
function setDeadline(hash: HashValue, field: Slice, deadline: Int64): void {
  ensure(deadline >= 0 && deadline <= MAX_FIELD_DEADLINE, 'the deadline of a field is out of range');
  if (deadline !== 0) hash.setDeadlineAt(hash.find(field) as number, Number(deadline));
}

function* readTable({ input, context, first, second }: RdbSource, readDeadline: () => Int64): Reading<HashValue> {
  const hash = new HashValue(context);
  const size = yield* input.step(() => input.length());
  hash.expect(size);
  yield* input.steps(size, () => {
    const deadline = readDeadline();
    const field = input.string(first);
    addField(hash, field, input.string(second));
    setDeadline(hash, field, deadline);
  });
  return hash;
}

/** The file holds each deadline as its distance from the earliest, plus one, because 0 means that there is none. */
function* readExpiringTable(source: RdbSource): Reading<HashValue> {
  const { input } = source;
  const earliest = Number(yield* input.step(() => input.int64()));
  return yield* readTable(source, () => {
    const distance = input.length();
    return distance === 0 ? 0 : earliest + distance - 1;
  });
}

function* readValkeyTable({ input, context, first, second }: RdbSource): Reading<HashValue> {
  const hash = new HashValue(context);
  const size = yield* input.step(() => input.length());
  hash.expect(size);
  yield* input.steps(size, () => {
    const field = input.string(first);
    const value = input.string(second);
    const deadline = input.int64();
    addField(hash, field, value);
    // Here 0 is a deadline like any other, and as long past as 1.
    if (deadline !== NO_DEADLINE) setDeadline(hash, field, deadline || 1);
  });
  return hash;
}

/** Valkey took a type byte that release candidates of Redis 7.4 had used. */
const readType22 = (source: RdbSource): Reading<HashValue> =>
  source.format.magic === 'VALKEY' ? readValkeyTable(source) : readTable(source, () => source.input.unsigned());

function fromPacked(items: PackedItems, { context, first, second }: RdbSource): HashValue {
  const hash = new HashValue(context);
  while (!items.done) addField(hash, items.string(first), items.string(second));
  return hash;
}

function fromExpiringPacked(items: PackedItems, { context, first, second }: RdbSource): HashValue {
  const hash = new HashValue(context);
  const deadlines: [Slice, Int64][] = [];
  hash.expectDeadlines();
  while (!items.done) {
    const field = items.string(first);
    addField(hash, field, items.string(second));
    deadlines.push([field.copy(), items.integer()]);
  }
  // A field goes before those with the same deadline, so this keeps their order.
  for (const [field, deadline] of deadlines.reverse()) setDeadline(hash, field, deadline);
  return hash;
}

function readExpiringListpack(source: RdbSource): Reading<HashValue> {
  return source.input.step(() => {
    // The earliest deadline, which the fields tell too.
    source.input.int64();
    return fromExpiringPacked(readPacked(source, ListpackItems), source);
  });
}

function writeListpack(hash: HashValue, target: RdbTarget): void {
  const { output, listpack } = target;
  const expiring = hash.encoding === 'listpackex' && target.format.redisVersion >= RdbVersion.fieldDeadlines;
  target.begin(expiring ? Type.expiringHashListpack : Type.hashListpack);
  if (expiring) output.int64(hash.nextMemberDeadline ?? 0);
  hash.forEach((field, value, handle) => {
    listpack.string(field);
    listpack.string(value);
    if (expiring) listpack.integer(hash.deadlineAt(handle) ?? 0);
  });
  output.string(listpack.finish());
}

function writeTable(hash: HashValue, target: RdbTarget): void {
  const { output } = target;
  const earliest = hash.nextMemberDeadline;
  target.begin(earliest === undefined ? Type.hash : Type.expiringHash);
  if (earliest !== undefined) output.int64(earliest);
  output.length(hash.size);
  hash.forEach((field, value, handle) => {
    if (earliest !== undefined) output.length((hash.deadlineAt(handle) ?? earliest - 1) - earliest + 1);
    output.string(field);
    output.string(value);
  });
}

function writeValkeyTable(hash: HashValue, target: RdbTarget): void {
  const { output } = target;
  target.begin(ValkeyType.expiringHash);
  output.length(hash.size);
  hash.forEach((field, value, handle) => {
    output.string(field);
    output.string(value);
    output.int64(hash.deadlineAt(handle) ?? NO_DEADLINE);
  });
}

function write(hash: HashValue, target: RdbTarget): void {
  if (target.format.magic === 'VALKEY' && hash.nextMemberDeadline !== undefined) writeValkeyTable(hash, target);
  else if (hash.encoding === 'hashtable') writeTable(hash, target);
  else writeListpack(hash, target);
}

export const hashRdb: RdbForm<HashValue> = {
  readers: {
    [Type.hash]: (source) => readTable(source, () => 0),
    [Type.expiringHashDraft]: readType22,
    [Type.expiringHash]: readExpiringTable,
    [Type.hashZipmap]: packedReader(ZipmapItems, fromPacked),
    [Type.hashZiplist]: packedReader(ZiplistItems, fromPacked),
    [Type.hashListpack]: packedReader(ListpackItems, fromPacked),
    [Type.expiringHashListpackDraft]: packedReader(ListpackItems, fromExpiringPacked),
    [Type.expiringHashListpack]: readExpiringListpack,
  },
  write,
};
