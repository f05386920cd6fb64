import { NO_MEMORY } from '../../bytes/buffer-pool.ts';
import { Slice } from '../../bytes/slice.ts';
import { StreamId } from './id.ts';
import { differenceBytes, integerBytes, LISTPACK_FRAME_BYTES, stringBytes } from './listpack-size.ts';
import type { StreamPage, StreamPages } from './pages.ts';

// An entry is a byte of flags, its size in four bytes, its id, and then its items, each after its length.
const DELETED = 1;
/** It has the fields of the node's first entry, and holds only its values. Otherwise its count of fields comes first. */
const SAME_FIELDS = 2;
/** Its id is written in full. Otherwise it is four bytes of milliseconds since the node's id, and two of sequence. */
const WIDE_ID = 4;
const SIZE_AT = 1;
const ID_AT = 5;
const NARROW_ID_BYTES = 6;
const COUNT_BYTES = 4;
/** A length byte of this value says that the length follows in four bytes. */
const LONG = 255;

const itemBytes = (length: number): number => length + (length < LONG ? 1 : 5);

/** A run of entries, each addressed by its offset in the page. A deleted entry stays, marked, until its node goes. */
export class StreamNode {
  live = 0;
  deleted = 0;
  /** The offset of the first live entry, or `end`. */
  head: number;
  end: number;
  /** The offsets of the first and the last entry, deleted or not. */
  private start: number;
  private tail: number;
  /** The size of Redis's listpack, without its two counts. */
  private listpackContent = LISTPACK_FRAME_BYTES;
  private page: StreamPage;
  private memory: Slice;

  constructor(
    private readonly pages: StreamPages,
    /** That of its first entry, deleted or not. */
    readonly id: StreamId,
  ) {
    this.page = pages.join();
    this.memory = this.page.memory;
    this.start = this.head = this.tail = this.end = this.page.used;
  }

  /** A node from a copy of another's `content`. */
  static restore(pages: StreamPages, id: StreamId, content: Slice, listpackBytes: number): StreamNode {
    const node = new StreamNode(pages, id);
    const start = node.extend(content.length);
    node.memory.write(content, start);
    for (let offset = start; offset < node.end; offset = node.skip(offset)) {
      if (node.isDeleted(offset)) node.deleted++;
      else node.live++;
      node.tail = offset;
    }
    node.head = node.liveFrom(start);
    node.listpackContent += listpackBytes - node.listpackBytes;
    return node;
  }

  /** What the node would take in Redis. */
  get listpackBytes(): number {
    return this.listpackContent + integerBytes(this.live) + integerBytes(this.deleted);
  }

  /** That of its last entry, deleted or not. */
  get lastId(): StreamId {
    return this.idAt(this.tail);
  }

  /** Borrowed. */
  content(): Slice {
    return this.memory.range(this.start, this.end);
  }

  /** `items` are fields and values in turn. */
  append(id: StreamId, items: readonly Slice[]): void {
    const first = this.end === this.start;
    const same = !first && this.hasFirstFields(items);
    const wide = !this.isNear(id);
    const stride = same ? 2 : 1;
    let size = ID_AT + (wide ? StreamId.BYTES : NARROW_ID_BYTES) + (same ? 0 : COUNT_BYTES);
    for (let i = stride - 1; i < items.length; i += stride) size += itemBytes(items[i].length);
    const offset = this.extend(size);
    const { view } = this.memory;
    view.setUint8(offset, (same ? SAME_FIELDS : 0) | (wide ? WIDE_ID : 0));
    view.setInt32(offset + SIZE_AT, size, true);
    this.writeId(offset + ID_AT, id, wide);
    let at = this.itemsOf(offset);
    if (!same) view.setInt32(at - COUNT_BYTES, items.length / 2, true);
    for (let i = stride - 1; i < items.length; i += stride) at = this.writeItem(at, items[i]);
    this.listpackContent += this.listpackGrowth(id, items, same, first);
    this.tail = offset;
    this.live++;
  }

  /** A node of its live entries alone. There must be one. */
  withoutDeleted(): StreamNode {
    const copy = new StreamNode(this.pages, this.idAt(this.head));
    for (let offset = this.head; offset < this.end; offset = this.next(offset)) {
      const items: Slice[] = [];
      this.readItems(offset, new Slice(), (item) => items.push(item.range()));
      copy.append(this.idAt(offset), items);
    }
    return copy;
  }

  delete(offset: number): void {
    this.memory.bytes[offset] |= DELETED;
    this.live--;
    this.deleted++;
    this.head = this.liveFrom(this.head);
  }

  /** The offset of the next live entry, or `end`. */
  next(offset: number): number {
    return this.liveFrom(this.skip(offset));
  }

  /** The offset of the first live entry at or after `id`, or `end`. */
  seek(id: StreamId): number {
    if (!this.id.isBefore(id)) return this.head;
    let offset = this.lastId.isBefore(id) ? this.end : this.head;
    while (offset < this.end && this.idAt(offset).isBefore(id)) offset = this.next(offset);
    return offset;
  }

  idAt(offset: number): StreamId {
    const { view } = this.memory;
    const at = offset + ID_AT;
    if (view.getUint8(offset) & WIDE_ID) return StreamId.read(view, at);
    return new StreamId((this.id.ms as number) + view.getUint32(at, true), view.getUint16(at + 4, true));
  }

  fieldCountAt(offset: number): number {
    const holder = this.memory.bytes[offset] & SAME_FIELDS ? this.start : offset;
    return this.memory.view.getInt32(this.itemsOf(holder) - COUNT_BYTES, true);
  }

  /** Visits the entry's fields and values in turn, through `item`. */
  readItems(offset: number, item: Slice, visit: (item: Slice) => void): void {
    const same = (this.memory.bytes[offset] & SAME_FIELDS) !== 0;
    let fieldAt = this.itemsOf(same ? this.start : offset);
    let valueAt = this.itemsOf(offset);
    for (let left = this.fieldCountAt(offset); left > 0; left--) {
      const pairedAt = this.skipItem(fieldAt);
      visit(this.readItem(fieldAt, item));
      visit(this.readItem(same ? valueAt : pairedAt, item));
      fieldAt = this.skipItem(pairedAt);
      if (same) valueAt = this.skipItem(valueAt);
    }
  }

  /** It must not be used again. */
  release(): void {
    this.pages.leave(this.page);
    this.memory = NO_MEMORY;
  }

  private isDeleted(offset: number): boolean {
    return (this.memory.bytes[offset] & DELETED) !== 0;
  }

  private skip(offset: number): number {
    return offset + this.memory.view.getInt32(offset + SIZE_AT, true);
  }

  private liveFrom(from: number): number {
    let offset = from;
    while (offset < this.end && this.isDeleted(offset)) offset = this.skip(offset);
    return offset;
  }

  private itemsOf(offset: number): number {
    const flags = this.memory.bytes[offset];
    return (
      offset + ID_AT + (flags & WIDE_ID ? StreamId.BYTES : NARROW_ID_BYTES) + (flags & SAME_FIELDS ? 0 : COUNT_BYTES)
    );
  }

  private isNear({ ms, seq }: StreamId): boolean {
    return typeof ms === 'number' && ms - (this.id.ms as number) < 2 ** 32 && seq < 2 ** 16;
  }

  private writeId(at: number, id: StreamId, wide: boolean): void {
    const { view } = this.memory;
    if (wide) return id.write(view, at);
    view.setUint32(at, (id.ms as number) - (this.id.ms as number), true);
    view.setUint16(at + 4, id.seq as number, true);
  }

  private lengthAt(at: number): number {
    const length = this.memory.bytes[at];
    return length < LONG ? length : this.memory.view.getInt32(at + 1, true);
  }

  private skipItem(at: number): number {
    return at + itemBytes(this.lengthAt(at));
  }

  private readItem(at: number, into: Slice): Slice {
    const end = this.skipItem(at);
    return into.point(this.memory.bytes, this.memory.view, end - this.lengthAt(at), end);
  }

  /** Returns where the item ends. */
  private writeItem(at: number, item: Slice): number {
    const { memory } = this;
    const end = at + itemBytes(item.length);
    memory.bytes[at] = Math.min(item.length, LONG);
    if (item.length >= LONG) memory.view.setInt32(at + 1, item.length, true);
    memory.write(item, end - item.length);
    return end;
  }

  private hasFirstFields(items: readonly Slice[]): boolean {
    if (this.fieldCountAt(this.start) * 2 !== items.length) return false;
    for (let i = 0, at = this.itemsOf(this.start); i < items.length; i += 2) {
      const { length } = items[i];
      const end = this.skipItem(at);
      if (this.lengthAt(at) !== length || !items[i].standsAt(this.memory.view, end - length)) return false;
      at = this.skipItem(end);
    }
    return true;
  }

  /** Redis writes the first entry's fields once at the head of the node, and leaves them out of that entry too. */
  private listpackGrowth(id: StreamId, items: readonly Slice[], same: boolean, first: boolean): number {
    const fields = items.length / 2;
    const flagsAndId = integerBytes(0) + differenceBytes(id.ms, this.id.ms) + differenceBytes(id.seq, this.id.seq);
    const elements = same || first ? fields + 3 : fields * 2 + 4;
    let bytes = flagsAndId + integerBytes(elements) + (same ? 0 : integerBytes(fields)) + (first ? integerBytes(0) : 0);
    for (let i = same ? 1 : 0; i < items.length; i += same ? 2 : 1) bytes += stringBytes(items[i]);
    return bytes;
  }

  /** Adds room at the end, and returns where that starts. All offsets may change. */
  private extend(bytes: number): number {
    if (this.end !== this.page.used || this.end + bytes > this.memory.length) this.moveToNewPage(bytes);
    this.end += bytes;
    this.page.used = this.end;
    return this.end - bytes;
  }

  private moveToNewPage(room: number): void {
    const content = this.content();
    const page = this.pages.joinNew(content.length + Math.max(room, content.length >> 1));
    page.memory.write(content);
    this.pages.leave(this.page);
    this.page = page;
    this.memory = page.memory;
    this.head -= this.start;
    this.tail -= this.start;
    this.end -= this.start;
    this.start = 0;
  }
}

/** One entry, valid until its stream changes. */
export class StreamEntry {
  readonly id: StreamId;

  constructor(
    readonly node: StreamNode,
    readonly offset: number,
  ) {
    this.id = node.idAt(offset);
  }

  get fieldCount(): number {
    return this.node.fieldCountAt(this.offset);
  }

  /** Visits its fields and values in turn. Each is borrowed for its visit. */
  forEachItem(visit: (item: Slice) => void): void {
    this.node.readItems(this.offset, new Slice(), visit);
  }
}
