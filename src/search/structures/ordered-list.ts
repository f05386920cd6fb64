/** A block splits in two when it grows past this. */
const BLOCK_SIZE = 512;

interface Block<Key> {
  readonly keys: Key[];
  readonly ids: number[];
}

/** The first of `count` places at which `isBefore` no longer holds. */
function firstNotBefore(count: number, isBefore: (index: number) => boolean): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Pairs of a key and an id, in order. They lie in short sorted blocks, so that a change moves few of them. */
export class OrderedList<Key extends string | number> {
  private readonly blocks: Block<Key>[] = [];

  add(key: Key, id: number): void {
    if (this.blocks.length === 0) return void this.blocks.push({ keys: [key], ids: [id] });
    const [blockIndex, at] = this.locate(key, id);
    const { keys, ids } = this.blocks[blockIndex];
    keys.splice(at, 0, key);
    ids.splice(at, 0, id);
    if (keys.length <= BLOCK_SIZE) return;
    this.blocks.splice(blockIndex + 1, 0, { keys: keys.splice(BLOCK_SIZE / 2), ids: ids.splice(BLOCK_SIZE / 2) });
  }

  /** The pair must be in the list. */
  remove(key: Key, id: number): void {
    const [blockIndex, at] = this.locate(key, id);
    const { keys, ids } = this.blocks[blockIndex];
    keys.splice(at, 1);
    ids.splice(at, 1);
    if (keys.length === 0) this.blocks.splice(blockIndex, 1);
  }

  /** Visits the pairs from `first` on, until `visit` returns false. The list must not change meanwhile. */
  forEachFrom(first: Key, visit: (key: Key, id: number) => boolean): void {
    if (this.blocks.length === 0) return;
    for (let [blockIndex, at] = this.locate(first, -Infinity); blockIndex < this.blocks.length; blockIndex++, at = 0) {
      const { keys, ids } = this.blocks[blockIndex];
      for (; at < keys.length; at++) if (!visit(keys[at], ids[at])) return;
    }
  }

  /** The ids whose keys lie from `min` to `max`, in the order of those. */
  idsBetween(min: Key, max: Key): number[] {
    const ids: number[] = [];
    this.forEachFrom(min, (key, id) => key <= max && ids.push(id) > 0);
    return ids;
  }

  countBetween(min: Key, max: Key): number {
    if (this.blocks.length === 0) return 0;
    const [firstBlock, first] = this.locate(min, -Infinity);
    const [lastBlock, end] = this.locate(max, Infinity);
    let count = end - first;
    for (let index = firstBlock; index < lastBlock; index++) count += this.blocks[index].keys.length;
    return Math.max(0, count);
  }

  /** The block and the place in it where the pair stands or belongs. */
  private locate(key: Key, id: number): [block: number, at: number] {
    const { blocks } = this;
    const precedes = ({ keys, ids }: Block<Key>, at: number): boolean =>
      keys[at] < key || (keys[at] === key && ids[at] < id);
    const index = firstNotBefore(blocks.length - 1, (each) => precedes(blocks[each], blocks[each].keys.length - 1));
    return [index, firstNotBefore(blocks[index].keys.length, (at) => precedes(blocks[index], at))];
  }
}
