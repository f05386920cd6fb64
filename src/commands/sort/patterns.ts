import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { hideBefore } from '../hash/fields.ts';

/**
 * What a pattern gives for one element, borrowed until the next lookup. It is undefined for a key or field that is missing
 * or of another type.
 */
export type Lookup = (element: Slice) => Slice | undefined;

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
  const prefix = Buffer.from(pattern.slice(0, star), 'latin1');
  const suffix = Buffer.from(pattern.slice(star + 1, field ? arrow : undefined), 'latin1');
  return (element) => {
    const entry = db.keys.findForRead(Slice.from(Buffer.concat([prefix, element.toBuffer(), suffix])));
    if (!entry) return undefined;
    if (!field) return db.strings.holds(entry) ? db.strings.of(entry) : undefined;
    // This leaves a packed hash packed, so that a million of them do not fill the heap.
    const value = db.collections.ofAnyType(entry);
    return value instanceof HashValue ? value.get(field, hideBefore(call)) : undefined;
  };
}
