import type { UInt64 } from '../../base/int64.ts';
import type { Digest } from '../digest.ts';
import { valueType } from '../value-type.ts';
import type { ArrayValue } from './array.ts';
import * as lazyArray from './array.ts';
import { plus } from './indexes.ts';
import { ARRAY_EVENTS } from './names.ts';
import { ARRAY_PARAMETERS } from './parameters.ts';
import * as lazyRdb from './rdb.ts';

/** Redis hashes each empty index, which never ends for a high one. With more than this, a gap is hashed as its length. */
const MAX_DIGESTED_GAPS = 1_000_000;

function addToDigest(array: ArrayValue, digest: Digest): void {
  const likeRedis = plus(array.length, -array.size) <= MAX_DIGESTED_GAPS;
  let expected: UInt64 = 0;
  array.forEach((index, element) => {
    const gap = plus(index, -expected);
    if (likeRedis) for (let left = Number(gap); left > 0; left--) digest.append('(null)');
    else digest.append(String(gap));
    digest.append(element);
    expected = plus(index, 1);
  });
}

export const arrayType = valueType({
  name: 'array',
  get Value() {
    return lazyArray.ArrayValue;
  },
  ownParameters: ARRAY_PARAMETERS,
  events: { letter: 'a', names: ARRAY_EVENTS },
  get rdb() {
    return lazyRdb.arrayRdb;
  },
  digest: { code: 7, add: addToDigest },
});
