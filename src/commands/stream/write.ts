import { ReplyError, syntaxError, wrongArity } from '../../base/errors.ts';
import type { Int64, UInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { contentBytes, MAX_ENTRY_BYTES } from '../../types/stream/entries.ts';
import { StreamId } from '../../types/stream/id.ts';
import { StreamValue } from '../../types/stream/stream.ts';
import { idOf, invalidId, readIds } from './ids.ts';
import { replyWithId } from './replies.ts';
import { TRIM_SYNTAX, TrimOptions } from './trimming.ts';

/** A whole id, the milliseconds of `ms-*`, or nothing for `*`. */
type WantedId = StreamId | UInt64 | undefined;

const ASTERISK = 42;

function parseWantedId(word: Slice): WantedId {
  if (word.is('*')) return undefined;
  if (word.length < 3 || word.at(word.length - 1) !== ASTERISK) return idOf(word);
  const text = word.toString();
  if (text.indexOf('-') !== text.length - 2) throw invalidId();
  return idOf(word.range(0, word.length - 2)).ms;
}

function chooseId(wanted: WantedId, lastId: StreamId, now: number): StreamId {
  const next = lastId.next();
  if (!next) throw new ReplyError('ERR The stream has exhausted the last possible ID, unable to add more items');
  if (wanted === undefined) return now > lastId.ms ? new StreamId(now, 0) : next;
  const id = wanted instanceof StreamId ? wanted : new StreamId(wanted, wanted === lastId.ms ? next.seq : 0);
  if (lastId.isBefore(id)) return id;
  throw new ReplyError('ERR The ID specified in XADD is equal or smaller than the target stream top item');
}

const xadd = command({
  name: 'XADD',
  summary: 'Appends an entry to a stream, and returns its id.',
  since: '5.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: `key [NOMKSTREAM] [${TRIM_SYNTAX}] ('*' | id) (field value)...`,
  keys: ['RW update'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply, log } = call;
    const key = args.next();
    const trimming = new TrimOptions();
    let creates = true;
    while (!args.done && !args.peek().is('*')) {
      if (args.accept('NOMKSTREAM')) creates = false;
      else if (!trimming.accept(args)) break;
    }
    const idAt = args.position;
    const wanted = args.done ? undefined : parseWantedId(args.next());
    const trim = trimming.toRequest(call);
    const items = args.rest();
    if (items.length === 0 || items.length % 2 !== 0) throw wrongArity('xadd');
    if (wanted instanceof StreamId && wanted.isZero) {
      throw new ReplyError('ERR The ID specified in XADD must be greater than 0-0');
    }
    const stream = creates
      ? db.collections.findOrCreate(key, StreamValue)
      : db.collections.findForWrite(key, StreamValue);
    if (!stream) return reply.null();
    const id = chooseId(wanted, stream.lastId, db.now);
    if (contentBytes(items) > MAX_ENTRY_BYTES) throw new ReplyError('ERR Elements are too large to be stored');
    stream.append(id, items);
    db.collections.changed(stream, 'xadd');
    if (trim && stream.entries.trim(trim) > 0) db.collections.changed(stream, 'xtrim');
    if (log.active) log.insteadAll(trimming.wordsToLog(args, stream).with(idAt, String(id)));
    replyWithId(call, id);
  },
});

const xtrim = command({
  name: 'XTRIM',
  summary: 'Removes the oldest entries of a stream, down to a length or an id.',
  since: '5.0.0',
  flags: ['write'],
  syntax: `key ${TRIM_SYNTAX}`,
  keys: ['RW delete'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply, log } = call;
    const key = args.next();
    const trimming = new TrimOptions();
    while (!args.done) if (!trimming.accept(args)) throw syntaxError();
    const trim = trimming.toRequest(call);
    const stream = db.collections.findForWrite(key, StreamValue);
    const removed = stream && trim ? stream.entries.trim(trim) : 0;
    reply.integer(removed);
    if (!stream || removed === 0) return;
    db.collections.changed(stream, 'xtrim');
    log.insteadAll(trimming.wordsToLog(args, stream));
  },
});

const xdel = command({
  name: 'XDEL',
  summary: 'Deletes entries from a stream, and counts those that it found.',
  since: '5.0.0',
  flags: ['write', 'fast'],
  syntax: 'key id...',
  keys: ['RW delete'],
  run({ args, db, reply }) {
    const stream = db.collections.findForWrite(args.next(), StreamValue);
    if (!stream) return reply.integer(0);
    const deleted = readIds(args).filter((id) => stream.delete(id)).length;
    if (deleted > 0) db.collections.changed(stream, 'xdel');
    reply.integer(deleted);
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

export const writeCommands = [xadd, xtrim, xdel, xsetid];
