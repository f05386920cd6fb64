import type { Slice } from '../../bytes/slice.ts';
import type { CollectionContext } from '../../store/collection.ts';
import { ALL_IDS, type IdRange, type StreamId } from './id.ts';
import { IdIndex } from './id-index.ts';
import type { STREAM_PARAMETERS } from './names.ts';
import { StreamEntry, StreamNode } from './node.ts';
import { StreamPages } from './pages.ts';

/** The most that the fields and values of one entry take, and the size at which any node is full. */
export const MAX_ENTRY_BYTES = 2 ** 30;
/** What the JavaScript objects of one node take. */
const NODE_BYTES = 200;

export type StreamContext = CollectionContext<(typeof STREAM_PARAMETERS)[number]>;

export interface TrimRequest {
  /** The length to keep, or the lowest id to keep. */
  readonly threshold: number | StreamId;
  /** Only whole nodes go. */
  readonly approximate: boolean;
  /** No node goes that would take the count of removed entries past this. */
  readonly limit: number;
}

export function contentBytes(items: readonly Slice[]): number {
  let bytes = 0;
  for (let i = 0; i < items.length; i++) bytes += items[i].length;
  return bytes;
}

/** The entries of a stream, in nodes that end where Redis's do. */
export class StreamEntries {
  readonly nodes = new IdIndex<StreamNode>();
  size = 0;
  private readonly pages: StreamPages;
  private tail: StreamNode | undefined = undefined;

  constructor(private readonly context: StreamContext) {
    this.pages = new StreamPages(context.buffers);
  }

  get bytes(): number {
    return this.pages.bytes + this.nodes.size * NODE_BYTES;
  }

  get first(): StreamEntry | undefined {
    let node = this.nodes.first;
    while (node?.live === 0) node = this.nodes.after(node.id);
    return node && new StreamEntry(node, node.head);
  }

  get last(): StreamEntry | undefined {
    let last: StreamEntry | undefined;
    this.forEachReversed(ALL_IDS, 1, (entry) => {
      last = entry;
    });
    return last;
  }

  get(id: StreamId): StreamEntry | undefined {
    const node = this.nodes.floor(id);
    if (!node) return undefined;
    const offset = node.seek(id);
    return offset < node.end && node.idAt(offset).equals(id) ? new StreamEntry(node, offset) : undefined;
  }

  /** How many entries the range holds, up to `limit`. */
  count({ start, end }: IdRange, limit: number): number {
    let count = 0;
    for (let node = this.nodeFor(start); node && count < limit; node = this.nodes.after(node.id)) {
      let offset = node.seek(start);
      if (offset === node.head && !end.isBefore(node.lastId)) count += node.live;
      else {
        for (; offset < node.end && count < limit; offset = node.next(offset), count++) {
          if (end.isBefore(node.idAt(offset))) return count;
        }
      }
    }
    return Math.min(count, limit);
  }

  /** Visits the first `limit` entries of the range. */
  forEach({ start, end }: IdRange, limit: number, visit: (entry: StreamEntry) => void): void {
    let left = limit;
    for (let node = this.nodeFor(start); node && left > 0; node = this.nodes.after(node.id)) {
      for (let offset = node.seek(start); offset < node.end && left > 0; offset = node.next(offset), left--) {
        const entry = new StreamEntry(node, offset);
        if (end.isBefore(entry.id)) return;
        visit(entry);
      }
    }
  }

  /** Visits the last `limit` entries of the range, from the last. */
  forEachReversed({ start, end }: IdRange, limit: number, visit: (entry: StreamEntry) => void): void {
    let left = limit;
    for (let node = this.nodes.floor(end); node && left > 0; node = this.nodes.before(node.id)) {
      const offsets: number[] = [];
      for (let offset = node.head; offset < node.end; offset = node.next(offset)) offsets.push(offset);
      for (let i = offsets.length - 1; i >= 0 && left > 0; i--) {
        const entry = new StreamEntry(node, offsets[i]);
        if (entry.id.isBefore(start)) return;
        if (end.isBefore(entry.id)) continue;
        visit(entry);
        left--;
      }
    }
  }

  /** The id must be above all others. `items` are fields and values in turn. */
  append(id: StreamId, items: readonly Slice[]): void {
    const { tail } = this;
    // XSETID can go back behind deleted entries. They must not end up out of order among live ones.
    if (tail && tail.deleted > 0 && !tail.lastId.isBefore(id)) this.dropDeletedFrom(id);
    const node = this.tail && !this.isFull(this.tail, items) ? this.tail : new StreamNode(this.pages, id);
    // A new node is filled before it is added, so that a failed allocation leaves no empty one behind.
    node.append(id, items);
    if (node === this.tail) this.size++;
    else this.addNode(node);
  }

  /** Adds a copy of a node's `content`, whose ids are above all others. */
  restoreNode(id: StreamId, content: Slice, listpackBytes: number): void {
    this.addNode(StreamNode.restore(this.pages, id, content, listpackBytes));
  }

  /** Returns whether the entry was there. */
  delete(id: StreamId): boolean {
    const entry = this.get(id);
    if (!entry) return false;
    if (entry.node.live === 1) this.dropNode(entry.node);
    else this.deleteAt(entry.node, entry.offset);
    return true;
  }

  /** Removes the oldest entries, and returns how many. */
  trim({ threshold, approximate, limit }: TrimRequest): number {
    const sizeBefore = this.size;
    const byLength = typeof threshold === 'number';
    for (let node = this.nodes.first; node && !(byLength && this.size <= threshold); node = this.nodes.first) {
      if (sizeBefore - this.size + node.live > limit) break;
      if (byLength ? this.size - node.live < threshold : !node.lastId.isBefore(threshold)) {
        if (!approximate) this.trimWithin(node, threshold);
        break;
      }
      this.dropNode(node);
    }
    return sizeBefore - this.size;
  }

  /**
   * Trims entry by entry, asking `mayRemove` about each, and returns how many went. As in Redis, it is never approximate,
   * and it ends with the first node that could not have gone whole. No entry after `through` may go.
   */
  trimEach({ threshold, limit }: TrimRequest, through: StreamId, mayRemove: (id: StreamId) => boolean): number {
    const sizeBefore = this.size;
    for (let node = this.nodes.first; node && !through.isBefore(node.id); node = this.nodes.after(node.id)) {
      if (sizeBefore - this.size + node.live > limit) break;
      const whole =
        typeof threshold === 'number' ? this.size - node.live >= threshold : node.lastId.isBefore(threshold);
      for (let offset = node.head; offset < node.end; offset = node.next(offset)) {
        const id = node.idAt(offset);
        if (typeof threshold === 'number' ? this.size <= threshold : !id.isBefore(threshold)) break;
        if (mayRemove(id)) this.deleteAt(node, offset);
      }
      if (whole && node.live === 0) this.dropNode(node);
      if (!whole || this.size === threshold) break;
    }
    return sizeBefore - this.size;
  }

  private trimWithin(node: StreamNode, threshold: number | StreamId): void {
    while (node.live > 0) {
      if (typeof threshold === 'number' ? this.size <= threshold : !node.idAt(node.head).isBefore(threshold)) return;
      this.deleteAt(node, node.head);
    }
  }

  private nodeFor(id: StreamId): StreamNode | undefined {
    return this.nodes.floor(id) ?? this.nodes.first;
  }

  private isFull(node: StreamNode, items: readonly Slice[]): boolean {
    const { 'stream-node-max-bytes': maxBytes, 'stream-node-max-entries': maxEntries } = this.context.limits;
    if (maxEntries > 0 && node.live + node.deleted >= maxEntries) return true;
    return node.listpackBytes + contentBytes(items) >= Math.min(maxBytes || Infinity, MAX_ENTRY_BYTES);
  }

  private addNode(node: StreamNode): void {
    this.nodes.add(node);
    this.tail = node;
    this.size += node.live;
  }

  private dropDeletedFrom(id: StreamId): void {
    while (this.tail && !this.tail.lastId.isBefore(id)) {
      const rest = this.tail.live > 0 ? this.tail.withoutDeleted() : undefined;
      this.dropNode(this.tail);
      if (rest) this.addNode(rest);
    }
  }

  private deleteAt(node: StreamNode, offset: number): void {
    node.delete(offset);
    this.size--;
  }

  private dropNode(node: StreamNode): void {
    this.nodes.delete(node);
    this.tail = this.nodes.last;
    this.size -= node.live;
    node.release();
  }
}
