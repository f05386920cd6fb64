import { parseRangeDouble } from '../../base/doubles.ts';
import type { Int64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { ensure, FormatError, ListNode, Type } from '../../rdb/format.ts';
import type { RdbInput, Reading } from '../../rdb/input.ts';
import { ListpackItems } from '../../rdb/listpack.ts';
import { ZiplistItems, ZipmapItems } from '../../rdb/old-encodings.ts';
import { IntsetItems, type PackedItems } from '../../rdb/packed-items.ts';
import { Slot } from '../../rdb/string-holder.ts';
import type { Collection, CollectionContext } from '../../store/collection.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { ListValue } from '../../types/list/list.ts';
import { SetValue } from '../../types/set/set.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import type { UInt64 } from '../../types/stream/id.ts';
import { StreamReader } from '../../types/stream/rdb-reader.ts';
import { StreamValue } from '../../types/stream/stream.ts';

type Encoding = new (blob: Slice) => PackedItems;

const MAX_FIELD_DEADLINE = 2 ** 48 - 1;
/** The lengths that stand for these scores, in the oldest form of a sorted set. */
const SPECIAL_SCORES: Readonly<Record<number, number>> = { 253: Number.NaN, 254: Infinity, 255: -Infinity };
const MODULE_NAME_LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

/** A module's id is nine letters of six bits, and ten bits of version. */
export function moduleError(id: UInt64): FormatError {
  const letters = Array.from(
    { length: 9 },
    (_, at) => MODULE_NAME_LETTERS[Number((BigInt(id) >> BigInt(58 - 6 * at)) & 63n)],
  );
  return new FormatError(`it holds data of the module type ${letters.join('')}, and Respite loads no modules`);
}

/** Reads collections in every form that Redis has written. Each is rebuilt member by member, so none can be malformed. */
export class ValueReader {
  private readonly blob = new Slot();
  private readonly first = new Slot();
  private readonly second = new Slot();

  constructor(
    private readonly input: RdbInput,
    private readonly context: CollectionContext,
  ) {}

  /** The collection may be empty. */
  read(type: number): Reading<Collection> {
    const { input, context } = this;
    switch (type) {
      case Type.list:
        return this.list((list) => list.append(input.string(this.first)));
      case Type.listZiplist:
        return input.step(() => this.appendPacked(new ListValue(context), ZiplistItems));
      case Type.listOfZiplists:
        return this.list((list) => this.appendPacked(list, ZiplistItems));
      case Type.listOfListpacks:
        return this.list((list) => this.appendNode(list));
      case Type.set:
        return this.set();
      case Type.intset:
        return input.step(() => this.packedSet(IntsetItems));
      case Type.setListpack:
        return input.step(() => this.packedSet(ListpackItems));
      case Type.sortedSetWithTextScores:
        return this.sortedSet(() => this.textScore());
      case Type.sortedSet:
        return this.sortedSet(() => input.double());
      case Type.sortedSetZiplist:
        return input.step(() => this.packedSortedSet(ZiplistItems));
      case Type.sortedSetListpack:
        return input.step(() => this.packedSortedSet(ListpackItems));
      case Type.hash:
        return this.hash(() => 0);
      case Type.expiringHashDraft:
        return this.hash(() => input.unsigned());
      case Type.expiringHash:
        return this.expiringHash();
      case Type.hashZipmap:
        return input.step(() => this.packedHash(ZipmapItems, false));
      case Type.hashZiplist:
        return input.step(() => this.packedHash(ZiplistItems, false));
      case Type.hashListpack:
        return input.step(() => this.packedHash(ListpackItems, false));
      case Type.expiringHashListpackDraft:
        return input.step(() => this.packedHash(ListpackItems, true));
      case Type.expiringHashListpack:
        return input.step(() => {
          // The earliest deadline, which the fields tell too.
          input.int64();
          return this.packedHash(ListpackItems, true);
        });
      case Type.stream1:
        return new StreamReader(input, new StreamValue(context), 1).read();
      case Type.stream2:
        return new StreamReader(input, new StreamValue(context), 2).read();
      case Type.stream3:
        return new StreamReader(input, new StreamValue(context), 3).read();
      case Type.module:
      case Type.moduleDraft:
        return input.step(() => {
          throw moduleError(input.unsigned());
        });
      default:
        throw new FormatError(`a value has the unknown type ${type}`);
    }
  }

  private open(Items: Encoding): PackedItems {
    return new Items(this.input.string(this.blob));
  }

  private *list(appendPart: (list: ListValue) => void): Reading<ListValue> {
    const list = new ListValue(this.context);
    yield* this.input.each(() => appendPart(list));
    return list;
  }

  private appendNode(list: ListValue): void {
    const kind = this.input.length();
    ensure(kind === ListNode.plain || kind === ListNode.packed, 'a node of a list has an unknown form');
    if (kind === ListNode.plain) list.append(this.input.string(this.first));
    else this.appendPacked(list, ListpackItems);
  }

  private appendPacked(list: ListValue, Items: Encoding): ListValue {
    for (const items = this.open(Items); !items.done; ) list.append(items.string(this.first));
    return list;
  }

  private *set(): Reading<SetValue> {
    const { input } = this;
    const set = new SetValue(this.context);
    const size = yield* input.step(() => input.length());
    yield* input.steps(size, () => {
      const member = input.string(this.first);
      if (set.size === 0) set.expect(size, member);
      addMember(set, member);
    });
    return set;
  }

  private packedSet(Items: Encoding): SetValue {
    const items = this.open(Items);
    const set = new SetValue(this.context);
    if (Items === ListpackItems) set.convert('listpack');
    while (!items.done) addMember(set, items.string(this.first));
    return set;
  }

  private *sortedSet(readScore: () => number): Reading<SortedSetValue> {
    const { input } = this;
    const set = new SortedSetValue(this.context);
    const size = yield* input.step(() => input.length());
    set.expect(size);
    yield* input.steps(size, () => addScored(set, input.string(this.first), readScore()));
    return set;
  }

  private textScore(): number {
    const length = this.input.byte();
    return SPECIAL_SCORES[length] ?? scoreOf(this.input.raw(length, this.second));
  }

  private packedSortedSet(Items: Encoding): SortedSetValue {
    const items = this.open(Items);
    const set = new SortedSetValue(this.context);
    while (!items.done) addScored(set, items.string(this.first), scoreOf(items.next()));
    return set;
  }

  private *hash(readDeadline: () => Int64): Reading<HashValue> {
    const { input } = this;
    const hash = new HashValue(this.context);
    const size = yield* input.step(() => input.length());
    hash.expect(size);
    yield* input.steps(size, () => {
      const deadline = readDeadline();
      const field = input.string(this.first);
      addField(hash, field, input.string(this.second));
      setDeadline(hash, field, deadline);
    });
    return hash;
  }

  private *expiringHash(): Reading<HashValue> {
    const { input } = this;
    const earliest = Number(yield* input.step(() => input.int64()));
    return yield* this.hash(() => {
      const distance = input.length();
      return distance === 0 ? 0 : earliest + distance - 1;
    });
  }

  private packedHash(Items: Encoding, expiring: boolean): HashValue {
    const items = this.open(Items);
    const hash = new HashValue(this.context);
    const deadlines: [Slice, Int64][] = [];
    if (expiring) hash.expectDeadlines();
    while (!items.done) {
      const field = items.string(this.first);
      addField(hash, field, items.string(this.second));
      if (expiring) deadlines.push([field.copy(), items.integer()]);
    }
    // A field goes before those with the same deadline, so this keeps their order.
    for (const [field, deadline] of deadlines.reverse()) setDeadline(hash, field, deadline);
    return hash;
  }
}

const scoreOf = (item: Slice | Int64): number =>
  item instanceof Slice ? (parseRangeDouble(item.toString()) ?? Number.NaN) : Number(item);

function addMember(set: SetValue, member: Slice): void {
  ensure(set.add(member), 'a set holds a member twice');
}

function addScored(set: SortedSetValue, member: Slice, score: number): void {
  ensure(!Number.isNaN(score), 'a score is not a number');
  ensure(set.set(member, score) === 'added', 'a sorted set holds a member twice');
}

function addField(hash: HashValue, field: Slice, value: Slice): void {
  ensure(hash.set(field, value), 'a hash holds a field twice');
}

/** A deadline of 0 is none. */
function setDeadline(hash: HashValue, field: Slice, deadline: Int64): void {
  ensure(deadline >= 0 && deadline <= MAX_FIELD_DEADLINE, 'the deadline of a field is out of range');
  if (deadline !== 0) hash.setDeadlineAt(hash.find(field) as number, Number(deadline));
}
