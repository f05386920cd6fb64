import { NumberList } from '../../base/number-list.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Entry } from '../../store/records.ts';
import { beginScanReply, globFilter, readCursor, readScanOptions, SCAN_OPTIONS } from '../shared/scan.ts';

/** Where expired keys are only hidden, all keys may be expired ones, and the search for a live one must end. */
const MOST_HIDDEN_PICKS = 100;

/**
 * Whether a command that comes across expired keys by chance removes them. Inside a transaction or a script that can be
 * turned off, because the keys would be logged with it, and may belong to other hash slots.
 */
const reclaims = ({ engine }: Call): boolean =>
  engine.expiryMode === 'remove' &&
  (!engine.executor.nested || engine.config.values['lazyexpire-nested-arbitrary-keys']);

/** Looking an expired key up is what removes it. Keys that merely turn up together are not logged as a transaction. */
function reclaim({ db, engine, log }: Call, expired: Entry): void {
  db.keys.findForWrite(db.keys.nameOf(expired).copy());
  if (!engine.executor.nested) log.commitEach();
}

const keys = command({
  name: 'KEYS',
  summary: 'Lists all keys that match a pattern.',
  since: '1.0.0',
  flags: ['readonly'],
  syntax: 'pattern:pattern',
  categories: ['keyspace', 'dangerous'],
  tips: ['request_policy:all_shards', 'nondeterministic_output_order'],
  run({ args, db, reply }) {
    const matches = globFilter(args.text());
    const found = new NumberList<Entry>();
    for (const entry of db.keys.all())
      if (!db.keys.hasExpired(entry) && matches(db.keys.nameOf(entry))) found.push(entry);
    reply.array(found.length);
    for (const entry of found) reply.bulk(db.keys.nameOf(entry));
  },
});

const scan = command({
  name: 'SCAN',
  summary: 'Lists some keys, and gives the cursor from which to go on.',
  since: '2.8.0',
  flags: ['readonly', 'browses'],
  options: SCAN_OPTIONS,
  syntax: 'cursor:int [MATCH pattern:pattern] [COUNT count:int] [TYPE type]',
  tips: ['nondeterministic_output', 'request_policy:special', 'response_policy:special'],
  run(call) {
    const { db, reply } = call;
    const from = readCursor(call);
    const { count, matches, type, withType } = readScanOptions(call, 'keys', db.size);
    const { cursor, entries } = db.keys.scan(from, count);
    const found: Entry[] = [];
    for (const entry of entries) {
      if (!matches(db.keys.nameOf(entry))) continue;
      if (db.keys.hasExpired(entry)) {
        if (reclaims(call)) reclaim(call, entry);
      } else if (type === undefined || db.keys.typeOf(entry).toLowerCase() === type) found.push(entry);
    }
    beginScanReply(reply, cursor, found.length * (withType ? 2 : 1));
    for (const entry of found) {
      reply.bulk(db.keys.nameOf(entry));
      if (withType) reply.bulk(db.keys.typeOf(entry));
    }
  },
});

const randomkey = command({
  name: 'RANDOMKEY',
  summary: 'Returns a random key.',
  since: '1.0.0',
  flags: ['readonly', 'browses'],
  tips: ['request_policy:all_shards', 'response_policy:special', 'nondeterministic_output'],
  run(call) {
    const { db, reply } = call;
    let entry = db.keys.pick();
    for (let hidden = 0; entry && db.keys.hasExpired(entry) && hidden < MOST_HIDDEN_PICKS; entry = db.keys.pick()) {
      if (reclaims(call)) reclaim(call, entry);
      else hidden++;
    }
    reply.bulkOrNull(entry && db.keys.nameOf(entry));
  },
});

export const listingCommands = [keys, scan, randomkey];
