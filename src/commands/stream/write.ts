import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { StreamId } from '../../types/stream/id.ts';
import { StreamValue } from '../../types/stream/stream.ts';
import { idOf } from './ids.ts';
import { POLICY_SYNTAX } from './removal.ts';
import { POLICY_OPTIONS, TRIM_SYNTAX, Trim } from './trimming.ts';

const xtrim = command({
  name: 'XTRIM',
  summary: 'Removes the oldest entries of a stream, down to a length or an id.',
  since: '5.0.0',
  flags: ['write'],
  syntax: `key ${TRIM_SYNTAX} ${POLICY_SYNTAX}`,
  options: POLICY_OPTIONS,
  keys: ['RW delete'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply, log } = call;
    const key = args.next();
    const trim = new Trim();
    while (!args.done) if (!trim.accept(args)) throw syntaxError();
    trim.validate(call);
    const stream = db.collections.findForWrite(key, StreamValue);
    const removed = stream ? trim.apply(call, key, stream) : 0;
    reply.integer(removed);
    if (stream && removed > 0) log.insteadAll(trim.wordsToLog(args, args.count, stream));
  },
});

const tooSmall = (than: string): ReplyError => new ReplyError(`ERR The ID specified in XSETID is smaller than ${than}`);

function readSetIdOptions(args: Args, id: StreamId): { entriesAdded?: Int64; maxDeletedId: StreamId } {
  let entriesAdded: Int64 | undefined;
  let maxDeletedId = StreamId.MIN;
  while (!args.done) {
    if (args.acceptWith('ENTRIESADDED')) {
      entriesAdded = args.int64();
      if (entriesAdded < 0) throw new ReplyError('ERR entries_added must be positive');
    } else if (args.acceptWith('MAXDELETEDID')) {
      maxDeletedId = idOf(args.next());
      if (id.isBefore(maxDeletedId)) throw tooSmall('the provided max_deleted_entry_id');
    } else throw syntaxError();
  }
  return { entriesAdded, maxDeletedId };
}

const xsetid = command({
  name: 'XSETID',
  summary: "Sets a stream's last id and its counters, as a restore needs to.",
  since: '5.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key last-id [ENTRIESADDED entries-added:int] [MAXDELETEDID max-deleted-id]',
  keys: ['RW update'],
  run({ args, db, reply }) {
    const key = args.next();
    const id = idOf(args.next());
    const { entriesAdded, maxDeletedId } = readSetIdOptions(args, id);
    const stream = db.collections.findForWrite(key, StreamValue);
    if (!stream) throw new ReplyError('ERR no such key');
    if (id.isBefore(stream.maxDeletedId)) throw tooSmall('current max_deleted_entry_id');
    if (id.isBefore(stream.entries.last?.id ?? StreamId.MIN)) throw tooSmall('the target stream top item');
    if (entriesAdded !== undefined && entriesAdded < stream.size) {
      throw new ReplyError('ERR The entries_added specified in XSETID is smaller than the target stream length');
    }
    stream.lastId = id;
    stream.entriesAdded = entriesAdded ?? stream.entriesAdded;
    if (!maxDeletedId.isZero) stream.maxDeletedId = maxDeletedId;
    db.collections.changed(stream, 'xsetid');
    reply.ok();
  },
});

export const writeCommands = [xtrim, xsetid];
