import type { Call } from '../../engine/call.ts';
import { Slice } from '../../resp/slice.ts';
import { HashValue } from '../../store/collections/hash.ts';
import { hideBefore } from '../hash/fields.ts';

/** What a pattern gives for one element: undefined for a key or field that is missing or of another type. */
export type Lookup = (element: string) => string | undefined;

/**
 * The meaning of a BY or GET pattern. `#` is the element itself. Otherwise the element replaces the first `*` to name a
 * key that holds a string, or a hash if `->field` follows. SORT reaches keys that its request does not name only here.
 */
export function lookupFor(call: Call, pattern: string): Lookup {
  const { db } = call;
  if (pattern === '#') return (element) => element;
  const star = pattern.indexOf('*');
  if (star < 0) return () => undefined;
  const arrow = pattern.indexOf('->', star);
  const field = arrow >= 0 && arrow + 2 < pattern.length ? Slice.from(pattern.slice(arrow + 2)) : undefined;
  const prefix = pattern.slice(0, star);
  const suffix = pattern.slice(star + 1, field ? arrow : undefined);
  return (element) => {
    const entry = db.read(Slice.from(prefix + element + suffix));
    if (!entry || db.typeOf(entry) !== (field ? 'hash' : 'string')) return undefined;
    return (field ? db.collectionOf(entry, HashValue).get(field, hideBefore(call)) : db.stringOf(entry))?.toString();
  };
}
