/** A block splits in two when it grows past this. */
const BLOCK_SIZE = 128;

interface Block<Key> {
  readonly keys: Key[];
  readonly ids: number[];
}

/** Where a pair stands or belongs in a block. */
function placeIn<Key>({ keys, ids }: Block<Key>, key: Key, id: number): number {
  let low = 0;
  for (let high = keys.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (keys[middle] < key || (ids[middle] < id && keys[middle] === key)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function insert<Key>({ keys, ids }: Block<Key>, at: number, key: Key, id: number): void {
  keys.splice(at, 0, key);
  ids.splice(at, 0, id);
}

function removeAt<Key>({ keys, ids }: Block<Key>, at: number): void {
  keys.splice(at, 1);
  ids.splice(at, 1);
}

/** Pairs of a key and an id, in order. They lie in short sorted blocks, so that a change moves few of them. */
export class OrderedList<Key extends string | number> {
  private readonly blocks: Block<Key>[] = [];
  /**
   * Between each two blocks, a pair that is no less than any in the first and no greater than any in the second. They lie
   * side by side, so that a search touches no block but the one that it ends in.
   */
  private readonly fences: Block<Key> = { keys: [], ids: [] };

  add(key: Key, id: number): void {
    if (this.blocks.length === 0) return void this.blocks.push({ keys: [key], ids: [id] });
    const [blockIndex, at] = this.locate(key, id);
    const block = this.blocks[blockIndex];
    insert(block, at, key, id);
    if (block.keys.length <= BLOCK_SIZE) return;
    const half = BLOCK_SIZE / 2;
    insert(this.fences, blockIndex, block.keys[half - 1], block.ids[half - 1]);
    this.blocks.splice(blockIndex + 1, 0, { keys: block.keys.splice(half), ids: block.ids.splice(half) });
  }

  /** The pair must be in the list. */
  remove(key: Key, id: number): void {
    let [blockIndex, at] = this.locate(key, id);
    // A pair may stand in the list several times, and on both sides of a fence.
    if (at === this.blocks[blockIndex].keys.length) [blockIndex, at] = [blockIndex + 1, 0];
    removeAt(this.blocks[blockIndex], at);
    if (this.blocks[blockIndex].keys.length > 0) return;
    this.blocks.splice(blockIndex, 1);
    removeAt(this.fences, Math.min(blockIndex, this.blocks.length - 1));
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
    if (this.blocks.length === 0 || min > max) return 0;
    const [firstBlock, first] = this.locate(min, -Infinity);
    const [lastBlock, end] = this.locate(max, Infinity);
    let count = end - first;
    for (let index = firstBlock; index < lastBlock; index++) count += this.blocks[index].keys.length;
    return count;
  }

  /** The block and the place in it where the pair stands or belongs. */
  private locate(key: Key, id: number): [block: number, at: number] {
    const index = placeIn(this.fences, key, id);
    return [index, placeIn(this.blocks[index], key, id)];
  }
}
