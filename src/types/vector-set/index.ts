import type { Digest } from '../digest.ts';
import { valueType } from '../value-type.ts';
import { vectorSetRdb } from './rdb.ts';
import { VectorSet } from './vector-set.ts';

function addToDigest(set: VectorSet, digest: Digest): void {
  const parts = digest.fresh();
  parts.add(digest.fresh().append(String(set.size)).append(String(set.layout.dimension)).bytes);
  for (const id of set.ids()) {
    const element = digest.fresh().append(set.vectorOf(id).bytes).append(set.nameOf(id));
    const attributes = set.attributesOf(id);
    parts.add((attributes ? element.append(attributes) : element).bytes);
  }
  digest.add(parts.bytes);
}

export const vectorSetType = valueType({
  name: 'vectorset',
  Value: VectorSet,
  // Redis publishes no notification for a vector set's own commands. WATCH and tracking still hear of them.
  events: { letter: 'd', names: [] },
  rdb: vectorSetRdb,
  digest: { code: 5, add: addToDigest },
});
