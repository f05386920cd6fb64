import { formatShortest } from '../../base/doubles.ts';
import type { Digest } from '../digest.ts';
import { valueType } from '../value-type.ts';
import { sortedSetRdb } from './rdb.ts';
import { SORTED_SET_EVENTS, SORTED_SET_PARAMETERS, SortedSetValue } from './sorted-set.ts';

function addMembers(set: SortedSetValue, digest: Digest): void {
  set.forEach((member, score) => digest.add(digest.fresh().append(member).append(formatShortest(score)).bytes));
}

export const sortedSetType = valueType({
  name: 'zset',
  Value: SortedSetValue,
  parameters: SORTED_SET_PARAMETERS,
  events: { letter: 'z', names: SORTED_SET_EVENTS },
  sizeHistogram: 'zsets_items',
  rdb: sortedSetRdb,
  digest: { code: 3, add: addMembers },
});
