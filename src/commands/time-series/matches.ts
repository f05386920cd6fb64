import { ReplyError } from '../../base/errors.ts';
import { AccessControl } from '../../engine/acl/access-control.ts';
import type { Call } from '../../engine/call.ts';
import type { Entry } from '../../store/records.ts';
import { LabelIndex } from '../../types/time-series/label-index.ts';
import type { LabelFilter } from '../../types/time-series/labels.ts';

/** A series that a query found. Its entry holds, because these commands change no key. */
export interface Match {
  readonly key: string;
  readonly entry: Entry;
}

/** What a match takes on the heap besides its key's bytes. */
const MATCH_BYTES = 96;

/** In the order of their keys. */
export function findMatches({ db, engine }: Call, filters: readonly LabelFilter[]): Match[] {
  const entries: Entry[] = [];
  let bytes = 0;
  engine.service(LabelIndex).find(db, filters, (entry) => {
    entries.push(entry);
    bytes += MATCH_BYTES + db.keys.nameOf(entry).length;
  });
  engine.heap.ensureRoomFor(bytes);
  const matches = entries.map((entry) => ({ key: db.keys.nameOf(entry).toString(), entry }));
  return matches.sort((a, b) => (a.key < b.key ? -1 : 1));
}

/** For a command that shows samples or labels. It fails unless the user may read every match. */
export function findReadableMatches(call: Call, filters: readonly LabelFilter[]): Match[] {
  const matches = findMatches(call, filters);
  const access = call.engine.service(AccessControl);
  if (!matches.every(({ key }) => access.permitsReadingKey(call, key))) {
    throw new ReplyError(
      "NOPERM TSDB: current user doesn't have read permission to one or more keys that match the specified filter",
    );
  }
  for (const { entry } of matches) if (call.db.state.touches) call.db.keys.touch(entry);
  return matches;
}
