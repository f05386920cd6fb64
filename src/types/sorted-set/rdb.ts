import { formatDouble, parseRangeDouble } from '../../base/doubles.ts';
import type { Int64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import { ensure, Type } from '../../rdb/format.ts';
import type { Reading } from '../../rdb/input.ts';
import { ListpackItems } from '../../rdb/listpack.ts';
import { ZiplistItems } from '../../rdb/old-encodings.ts';
import type { PackedItems } from '../../rdb/packed-items.ts';
import { packedReader } from '../shared/packed-reader.ts';
import type { RdbForm, RdbSource, RdbTarget } from '../value-type.ts';
import { SortedSetValue } from './sorted-set.ts';

/** The lengths that stand for these scores, in the oldest form of a sorted set. */
const SPECIAL_SCORES: Readonly<Record<number, number>> = { 253: Number.NaN, 254: Infinity, 255: -Infinity };

const scoreOf = (item: Slice | Int64): number =>
  item instanceof Slice ? (parseRangeDouble(item.toString()) ?? Number.NaN) : Number(item);

function readTextScore({ input, second }: RdbSource): number {
  const length = input.byte();
  return SPECIAL_SCORES[length] ?? scoreOf(input.raw(length, second));
}

function addMember(set: SortedSetValue, member: Slice, score: number): void {
  ensure(!Number.isNaN(score), 'a score is not a number');
  ensure(set.set(member, score) === 'added', 'a sorted set holds a member twice');
}

function* readTable({ input, context, first }: RdbSource, readScore: () => number): Reading<SortedSetValue> {
  const set = new SortedSetValue(context);
  const size = yield* input.step(() => input.length());
  set.expect(size);
  yield* input.steps(size, () => addMember(set, input.string(first), readScore()));
  return set;
}

function fromPacked(items: PackedItems, { context, first }: RdbSource): SortedSetValue {
  const set = new SortedSetValue(context);
  while (!items.done) addMember(set, items.string(first), scoreOf(items.next()));
  return set;
}

function write(set: SortedSetValue, target: RdbTarget): void {
  const { output, listpack } = target;
  if (set.encoding === 'listpack') {
    target.begin(Type.sortedSetListpack);
    set.forEach((member, score) => {
      listpack.string(member);
      if (Number.isSafeInteger(score)) listpack.integer(score);
      else listpack.string(Slice.from(formatDouble(score)));
    });
    return output.string(listpack.finish());
  }
  target.begin(Type.sortedSet);
  output.length(set.size);
  // From the highest score down, which is the order that Redis loads fastest.
  set.walk({ start: 0, end: set.size }, true, (member, score) => {
    output.string(member);
    output.double(score);
  });
}

export const sortedSetRdb: RdbForm<SortedSetValue> = {
  readers: {
    [Type.sortedSetWithTextScores]: (source) => readTable(source, () => readTextScore(source)),
    [Type.sortedSet]: (source) => readTable(source, () => source.input.double()),
    [Type.sortedSetZiplist]: packedReader(ZiplistItems, fromPacked),
    [Type.sortedSetListpack]: packedReader(ListpackItems, fromPacked),
  },
  write,
};
