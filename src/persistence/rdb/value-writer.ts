import { formatDouble } from '../../base/doubles.ts';
import type { Int64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { ListNode, Type } from '../../rdb/format.ts';
import { fitsIn, ListpackBuilder, MAX_ITEM_OVERHEAD } from '../../rdb/listpack.ts';
import { type RdbOutput, writeInt64 } from '../../rdb/output.ts';
import type { Collection } from '../../store/collection.ts';
import type { Database } from '../../store/database.ts';
import type { Entry } from '../../store/records.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { ListValue } from '../../types/list/list.ts';
import { SetValue } from '../../types/set/set.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { writeStream } from '../../types/stream/rdb-writer.ts';
import type { StreamValue } from '../../types/stream/stream.ts';

/** Redis's default size for the nodes of a list. */
const LIST_NODE_BYTES = 8192;
const INTSET_HEADER_BYTES = 8;

/** Writes values in the forms that Redis 8.0 gives their encodings, so that they load with the same encodings. */
export class ValueWriter {
  private readonly listpack = new ListpackBuilder();
  private key: Slice | undefined = undefined;

  constructor(private readonly output: RdbOutput) {}

  /** Writes the type, the key if one is given, and the value. */
  write(db: Database, entry: Entry, key?: Slice): void {
    this.key = key;
    if (db.isString(entry)) {
      this.begin(Type.string);
      this.output.string(db.stringOf(entry));
    } else this.collection(db.anyCollectionOf(entry) as Collection);
  }

  private collection(value: Collection): void {
    this.listpack.reset();
    if (value instanceof HashValue) this.hash(value);
    else if (value instanceof ListValue) this.list(value);
    else if (value instanceof SetValue) this.set(value);
    else if (value instanceof SortedSetValue) this.sortedSet(value);
    else {
      this.begin(Type.stream3);
      writeStream(this.output, this.listpack, value as StreamValue);
    }
  }

  private begin(type: number): void {
    this.output.byte(type);
    if (this.key) this.output.string(this.key);
  }

  private list(list: ListValue): void {
    const { output, listpack } = this;
    const nodeSizes = list.encoding === 'listpack' ? [list.size] : nodeSizesOf(list);
    let node = 0;
    let taken = 0;
    this.begin(Type.listOfListpacks);
    output.length(nodeSizes.length);
    list.forEach((item) => {
      const plain = nodeSizes[node] === 1 && item.length > LIST_NODE_BYTES;
      if (!plain) listpack.string(item);
      if (++taken < nodeSizes[node]) return;
      output.length(plain ? ListNode.plain : ListNode.packed);
      output.string(plain ? item : listpack.finish());
      node++;
      taken = 0;
    });
  }

  private set(set: SetValue): void {
    const { output, listpack } = this;
    if (set.encoding === 'hashtable') {
      this.begin(Type.set);
      output.length(set.size);
      set.forEach((member) => output.string(member));
    } else if (set.encoding === 'listpack') {
      this.begin(Type.setListpack);
      set.forEach((member) => listpack.string(member));
      output.string(listpack.finish());
    } else {
      this.begin(Type.intset);
      output.string(intsetOf(set));
    }
  }

  private sortedSet(set: SortedSetValue): void {
    const { output, listpack } = this;
    if (set.encoding === 'listpack') {
      this.begin(Type.sortedSetListpack);
      set.forEach((member, score) => {
        listpack.string(member);
        if (Number.isSafeInteger(score)) listpack.integer(score);
        else listpack.string(Slice.from(formatDouble(score)));
      });
      return output.string(listpack.finish());
    }
    this.begin(Type.sortedSet);
    output.length(set.size);
    // From the highest score down, which is the order that Redis loads fastest.
    set.walk({ start: 0, end: set.size }, true, (member, score) => {
      output.string(member);
      output.double(score);
    });
  }

  private hash(hash: HashValue): void {
    if (hash.encoding === 'hashtable') return this.hashTable(hash);
    const { output, listpack } = this;
    const expiring = hash.encoding === 'listpackex';
    this.begin(expiring ? Type.expiringHashListpack : Type.hashListpack);
    if (expiring) output.int64(hash.nextMemberDeadline ?? 0);
    hash.forEach((field, value, handle) => {
      listpack.string(field);
      listpack.string(value);
      if (expiring) listpack.integer(hash.deadlineAt(handle) ?? 0);
    });
    output.string(listpack.finish());
  }

  /** A deadline is counted from the earliest, plus one, as 0 stands for none. */
  private hashTable(hash: HashValue): void {
    const { output } = this;
    const earliest = hash.nextMemberDeadline;
    this.begin(earliest === undefined ? Type.hash : Type.expiringHash);
    if (earliest !== undefined) output.int64(earliest);
    output.length(hash.size);
    hash.forEach((field, value, handle) => {
      if (earliest !== undefined) output.length((hash.deadlineAt(handle) ?? earliest - 1) - earliest + 1);
      output.string(field);
      output.string(value);
    });
  }
}

/** How many items go into each node. */
function nodeSizesOf(list: ListValue): number[] {
  const sizes: number[] = [];
  let bytes = Infinity;
  list.forEach((item) => {
    const itemBytes = item.length + MAX_ITEM_OVERHEAD;
    if (bytes + itemBytes > LIST_NODE_BYTES) {
      sizes.push(0);
      bytes = 0;
    }
    sizes[sizes.length - 1]++;
    bytes += itemBytes;
  });
  return sizes;
}

function intsetOf(set: SetValue): Slice {
  const integers: Int64[] = [];
  set.forEach((member) => integers.push(member.toInteger() as Int64));
  const width = [2, 4].find((bytes) => fitsIn(bytes, integers[0]) && fitsIn(bytes, integers[set.size - 1])) ?? 8;
  // Each is written eight bytes wide, and the next one overwrites its excess.
  const intset = Slice.allocate(INTSET_HEADER_BYTES + set.size * width + 8);
  intset.view.setUint32(0, width, true);
  intset.view.setUint32(4, set.size, true);
  for (let i = 0; i < set.size; i++) writeInt64(intset.view, INTSET_HEADER_BYTES + i * width, integers[i]);
  return intset.range(0, intset.length - 8);
}
