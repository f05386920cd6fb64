import { formatShortest } from '../../base/doubles.ts';
import type { Digest } from '../digest.ts';
import { valueType } from '../value-type.ts';
import { SORTED_SET_EVENTS, SORTED_SET_PARAMETERS } from './names.ts';
import * as lazyRdb from './rdb.ts';
import type { SortedSetValue } from './sorted-set.ts';
import * as lazySortedSet from './sorted-set.ts';

function addMembers(set: SortedSetValue, digest: Digest): void {
  set.forEach((member, score) => digest.add(digest.fresh().append(member).append(formatShortest(score)).bytes));
}

export const sortedSetType = valueType({
  name: 'zset',
  get Value() {
    return lazySortedSet.SortedSetValue;
  },
  parameters: SORTED_SET_PARAMETERS,
  events: { letter: 'z', names: SORTED_SET_EVENTS },
  sizeHistogram: 'zsets_items',
  get rdb() {
    return lazyRdb.sortedSetRdb;
  },
  digest: { code: 3, add: addMembers },
});
