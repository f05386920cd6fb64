import type { Digest } from '../digest.ts';
import { valueType } from '../value-type.ts';
import type { HashValue } from './hash.ts';
import * as lazyHash from './hash.ts';
import { HASH_EVENTS, HASH_PARAMETERS } from './names.ts';
import * as lazyRdb from './rdb.ts';

function addFields(hash: HashValue, digest: Digest): void {
  hash.forEach((field, value, handle) => {
    const pair = digest.fresh().append(field).append(value);
    if (hash.deadlineAt(handle) !== undefined) pair.add('!!hexpire!!');
    digest.add(pair.bytes);
  });
}

export const hashType = valueType({
  name: 'hash',
  get Value() {
    return lazyHash.HashValue;
  },
  parameters: HASH_PARAMETERS,
  events: { letter: 'h', names: HASH_EVENTS },
  memberExpiry: { event: 'hexpired', command: 'HDEL' },
  sizeHistogram: 'hashes_items',
  get rdb() {
    return lazyRdb.hashRdb;
  },
  digest: { code: 4, add: addFields },
});
