import type { CollectionClass } from '../../store/collection.ts';
import type { Digest } from '../digest.ts';
import { type ModuleValue, moduleValue } from '../module-value.ts';
import { type ValueType, valueType } from '../value-type.ts';
import { BloomFilter } from './bloom.ts';
import { CountMinSketch } from './count-min.ts';
import { CuckooFilter } from './cuckoo.ts';
import { bloomRdb, countMinRdb, cuckooRdb, tDigestRdb, topKRdb } from './rdb.ts';
import type { Sketch } from './sketch.ts';
import { TDigest } from './t-digest.ts';
import { TopK } from './top-k.ts';

const sketchType = <Value extends Sketch>(
  Value: CollectionClass<Value>,
  form: ModuleValue<Value>,
  addToDigest: (value: Value, digest: Digest) => void,
): ValueType<Value> =>
  valueType({
    name: form.name,
    Value,
    refusesCopy: true,
    events: { letter: 'd', names: [] },
    rdb: moduleValue(form),
    digest: { code: 5, add: addToDigest },
  });

function addBlocks({ blocks }: Sketch, digest: Digest): void {
  for (const block of blocks) digest.append(block);
}

function addTopK(sketch: TopK, digest: Digest): void {
  digest.append(sketch.cells);
  for (const index of sketch.ranking()) digest.append(sketch.leaderAt(index).item);
}

export const sketchTypes = (): ValueType[] => [
  sketchType(BloomFilter, bloomRdb, addBlocks),
  sketchType(CuckooFilter, cuckooRdb, addBlocks),
  sketchType(CountMinSketch, countMinRdb, addBlocks),
  sketchType(TopK, topKRdb, addTopK),
  // Its nodes are left out, because they depend on when it was read or saved.
  sketchType(TDigest, tDigestRdb, ({ min, max, weight }, digest) => digest.append(`${min} ${max} ${weight}`)),
];
