import { quote } from '../../base/quoting.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Database } from '../../store/database.ts';

const MAX_QUOTED_BYTES = 100;

/** Names a key in an error, as one short line of ASCII whatever its bytes are. */
export function describeKey(db: Database, key: Slice): string {
  const name = quote(key.range(0, Math.min(key.length, MAX_QUOTED_BYTES)).toString());
  return `the key ${name}${key.length > MAX_QUOTED_BYTES ? '...' : ''} in database ${db.number}`;
}
