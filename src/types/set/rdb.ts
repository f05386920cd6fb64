import type { Int64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { ensure, Type } from '../../rdb/format.ts';
import type { Reading } from '../../rdb/input.ts';
import { fitsIn, ListpackItems } from '../../rdb/listpack.ts';
import { writeInt64 } from '../../rdb/output.ts';
import { IntsetItems, type PackedItems } from '../../rdb/packed-items.ts';
import { packedReader } from '../shared/packed-reader.ts';
import type { RdbForm, RdbSource, RdbTarget } from '../value-type.ts';
import { SetValue } from './set.ts';

const INTSET_HEADER_BYTES = 8;

function addMember(set: SetValue, member: Slice): void {
  ensure(set.add(member), 'a set holds a member twice');
}

function* readTable({ input, context, first }: RdbSource): Reading<SetValue> {
  const set = new SetValue(context);
  const size = yield* input.step(() => input.length());
  yield* input.steps(size, () => {
    const member = input.string(first);
    if (set.size === 0) set.expect(size, member);
    addMember(set, member);
  });
  return set;
}

function fromPacked(items: PackedItems, { context, first }: RdbSource): SetValue {
  const set = new SetValue(context);
  if (items instanceof ListpackItems) set.convert('listpack');
  while (!items.done) addMember(set, items.string(first));
  return set;
}

function intsetOf(set: SetValue): Slice {
  const integers: Int64[] = [];
  set.forEach((member) => integers.push(member.toInteger() as Int64));
  const width = [2, 4].find((bytes) => fitsIn(bytes, integers[0]) && fitsIn(bytes, integers[set.size - 1])) ?? 8;
  // Each integer is written eight bytes wide, and the next one overwrites the bytes that it did not need.
  const intset = Slice.allocate(INTSET_HEADER_BYTES + set.size * width + 8);
  intset.view.setUint32(0, width, true);
  intset.view.setUint32(4, set.size, true);
  for (let i = 0; i < set.size; i++) writeInt64(intset.view, INTSET_HEADER_BYTES + i * width, integers[i]);
  return intset.range(0, intset.length - 8);
}

function write(set: SetValue, target: RdbTarget): void {
  const { output, listpack } = target;
  if (set.encoding === 'hashtable') {
    target.begin(Type.set);
    output.length(set.size);
    set.forEach((member) => output.string(member));
  } else if (set.encoding === 'listpack') {
    target.begin(Type.setListpack);
    set.forEach((member) => listpack.string(member));
    output.string(listpack.finish());
  } else {
    target.begin(Type.intset);
    output.string(intsetOf(set));
  }
}

export const setRdb: RdbForm<SetValue> = {
  readers: {
    [Type.set]: readTable,
    [Type.intset]: packedReader(IntsetItems, fromPacked),
    [Type.setListpack]: packedReader(ListpackItems, fromPacked),
  },
  write,
};
