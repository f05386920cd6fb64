import type { Database } from '../../store/database.ts';
import type { Entry } from '../../store/records.ts';

const LONGEST_EMBEDDED_STRING = 44;

/** The name of the encoding in which Redis would keep this value. */
export function encodingOf(db: Database, entry: Entry): string {
  const collection = db.collections.ofAnyType(entry);
  if (collection) return collection.encoding;
  const value = db.strings.of(entry);
  if (db.strings.wasEdited(entry) || value.length > LONGEST_EMBEDDED_STRING) return 'raw';
  return value.toInteger() === undefined ? 'embstr' : 'int';
}
