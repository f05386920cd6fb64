import type { Slice } from '../../bytes/slice.ts';
import type { Reading } from '../../rdb/input.ts';
import type { PackedItems } from '../../rdb/packed-items.ts';
import type { RdbSource } from '../value-type.ts';

/** One of the ways in which Redis has packed items into a string: a listpack, a ziplist, an intset or a zipmap. */
export type PackedEncoding = new (blob: Slice) => PackedItems;

export const readPacked = ({ input, blob }: RdbSource, Items: PackedEncoding): PackedItems =>
  new Items(input.string(blob));

/** The reader of a form that is one packed string. */
export const packedReader =
  <Value>(Items: PackedEncoding, build: (items: PackedItems, source: RdbSource) => Value) =>
  (source: RdbSource): Reading<Value> =>
    source.input.step(() => build(readPacked(source, Items), source));
