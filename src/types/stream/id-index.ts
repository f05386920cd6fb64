import type { IdRange, StreamId } from './id.ts';

const MAX_LEAF_SIZE = 256;

/** How many leading items pass a test that holds up to some point and fails from there on. */
function countLeading<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Items in the order of their distinct ids: a root over sorted leaves. A lookup is two binary searches. */
export class IdIndex<Item extends { readonly id: StreamId }> {
  size = 0;
  /** None is empty. */
  private readonly leaves: Item[][] = [];

  /** The root and the leaves. */
  get nodeCount(): number {
    return 1 + this.leaves.length;
  }

  get leafCount(): number {
    return this.leaves.length;
  }

  get first(): Item | undefined {
    return this.leaves.at(0)?.[0];
  }

  get last(): Item | undefined {
    return this.leaves.at(-1)?.at(-1);
  }

  get(id: StreamId): Item | undefined {
    const item = this.floor(id);
    return item?.id.equals(id) ? item : undefined;
  }

  /** The last item at or before `id`. */
  floor(id: StreamId): Item | undefined {
    return this.lastWhere((item) => !id.isBefore(item.id));
  }

  before(id: StreamId): Item | undefined {
    return this.lastWhere((item) => item.id.isBefore(id));
  }

  /** The first item at or after `id`. */
  ceiling(id: StreamId): Item | undefined {
    return this.firstPast((item) => item.id.isBefore(id));
  }

  after(id: StreamId): Item | undefined {
    return this.firstPast((item) => !id.isBefore(item.id));
  }

  /** The first `limit` items in the range that pass `test`. */
  within({ start, end }: IdRange, limit = Infinity, test?: (item: Item) => boolean): Item[] {
    const found: Item[] = [];
    let item = this.ceiling(start);
    for (; item && found.length < limit && !end.isBefore(item.id); item = this.after(item.id)) {
      if (!test || test(item)) found.push(item);
    }
    return found;
  }

  forEach(visit: (item: Item) => void): void {
    for (const leaf of this.leaves) for (const item of leaf) visit(item);
  }

  /** Its id must be absent. */
  add(item: Item): void {
    const { leaves, last } = this;
    this.size++;
    if (last && item.id.isBefore(last.id)) this.insert(item);
    else if (last && leaves[leaves.length - 1].length < MAX_LEAF_SIZE) leaves[leaves.length - 1].push(item);
    else leaves.push([item]);
  }

  /** It must be present. */
  delete({ id }: Item): void {
    const precedes = (item: Item): boolean => item.id.isBefore(id);
    const number = this.leafPast(precedes);
    const leaf = this.leaves[number];
    const index = countLeading(leaf, precedes);
    if (leaf.length === 1) this.leaves.splice(number, 1);
    else if (index === 0) leaf.shift();
    else leaf.splice(index, 1);
    this.size--;
  }

  private insert(added: Item): void {
    const precedes = (item: Item): boolean => item.id.isBefore(added.id);
    const number = this.leafPast(precedes);
    const leaf = this.leaves[number];
    leaf.splice(countLeading(leaf, precedes), 0, added);
    if (leaf.length > MAX_LEAF_SIZE) this.leaves.splice(number + 1, 0, leaf.splice(MAX_LEAF_SIZE / 2));
  }

  /** The number of the leaf that holds the first item to fail `passes`. */
  private leafPast(passes: (item: Item) => boolean): number {
    return countLeading(this.leaves, (leaf) => passes(leaf[leaf.length - 1]));
  }

  private firstPast(passes: (item: Item) => boolean): Item | undefined {
    const leaf = this.leaves.at(this.leafPast(passes));
    return leaf?.[countLeading(leaf, passes)];
  }

  private lastWhere(passes: (item: Item) => boolean): Item | undefined {
    const count = countLeading(this.leaves, (leaf) => passes(leaf[0]));
    return count === 0 ? undefined : this.leaves[count - 1][countLeading(this.leaves[count - 1], passes) - 1];
  }
}
