import type { Call } from '../../engine/call.ts';
import type { Entry } from '../../store/records.ts';
import { traitsOf } from './traits.ts';

/** In the releases that keep a key apart from its value. */
const LONGEST_EMBEDDED_STRING = 44;

function isEmbedded(call: Call, entry: Entry, length: number): boolean {
  const { keys } = call.db;
  const limit = traitsOf(call).embeddedKeyAndString;
  if (!limit) return length <= LONGEST_EMBEDDED_STRING;
  return keys.nameOf(entry).length + length <= (keys.deadlineOf(entry) === undefined ? limit.bytes : limit.withTtl);
}

/** The name of the encoding in which the emulated release would keep this value. */
export function encodingOf(call: Call, entry: Entry): string {
  const { db } = call;
  const encoding = db.collections.ofAnyType(entry)?.encoding;
  if (encoding) return encoding === 'listpackex' && !traitsOf(call).packsFieldTtls ? 'hashtable' : encoding;
  if (db.strings.wasEdited(entry)) return 'raw';
  const value = db.strings.of(entry);
  if (value.toInteger() !== undefined) return 'int';
  return isEmbedded(call, entry, value.length) ? 'embstr' : 'raw';
}
