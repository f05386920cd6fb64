import { ensure, Type } from '../../rdb/format.ts';
import type { Reading } from '../../rdb/input.ts';
import { ListpackItems, MAX_ITEM_OVERHEAD } from '../../rdb/listpack.ts';
import { ZiplistItems } from '../../rdb/old-encodings.ts';
import { type PackedEncoding, readPacked } from '../shared/packed-reader.ts';
import type { RdbForm, RdbSource, RdbTarget } from '../value-type.ts';
import { ListValue } from './list.ts';

/** A node of a list is one large item, or a listpack of items. */
const Node = { plain: 1, packed: 2 } as const;
/** Redis's default size for the nodes of a list. */
const NODE_BYTES = 8192;

function appendPacked(list: ListValue, source: RdbSource, Items: PackedEncoding): ListValue {
  for (const items = readPacked(source, Items); !items.done; ) list.append(items.string(source.first));
  return list;
}

function appendNode(list: ListValue, source: RdbSource): void {
  const kind = source.input.length();
  ensure(kind === Node.plain || kind === Node.packed, 'a node of a list has an unknown form');
  if (kind === Node.plain) list.append(source.input.string(source.first));
  else appendPacked(list, source, ListpackItems);
}

function* readParts(source: RdbSource, appendPart: (list: ListValue) => void): Reading<ListValue> {
  const list = new ListValue(source.context);
  yield* source.input.each(() => appendPart(list));
  return list;
}

/** How many items go into each node. */
function nodeSizesOf(list: ListValue): number[] {
  const sizes: number[] = [];
  let bytes = Infinity;
  list.forEach((item) => {
    const itemBytes = item.length + MAX_ITEM_OVERHEAD;
    if (bytes + itemBytes > NODE_BYTES) {
      sizes.push(0);
      bytes = 0;
    }
    sizes[sizes.length - 1]++;
    bytes += itemBytes;
  });
  return sizes;
}

function write(list: ListValue, target: RdbTarget): void {
  const { output, listpack } = target;
  const nodeSizes = list.encoding === 'listpack' ? [list.size] : nodeSizesOf(list);
  let node = 0;
  let taken = 0;
  target.begin(Type.listOfListpacks);
  output.length(nodeSizes.length);
  list.forEach((item) => {
    const plain = nodeSizes[node] === 1 && item.length > NODE_BYTES;
    if (!plain) listpack.string(item);
    if (++taken < nodeSizes[node]) return;
    output.length(plain ? Node.plain : Node.packed);
    output.string(plain ? item : listpack.finish());
    node++;
    taken = 0;
  });
}

export const listRdb: RdbForm<ListValue> = {
  readers: {
    [Type.list]: (source) => readParts(source, (list) => list.append(source.input.string(source.first))),
    [Type.listZiplist]: (source) =>
      source.input.step(() => appendPacked(new ListValue(source.context), source, ZiplistItems)),
    [Type.listOfZiplists]: (source) => readParts(source, (list) => appendPacked(list, source, ZiplistItems)),
    [Type.listOfListpacks]: (source) => readParts(source, (list) => appendNode(list, source)),
  },
  write,
};
