import { ReplyError, wrongArity } from '../../base/errors.ts';
import type { UInt64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { contentIid } from '../../types/stream/content-iid.ts';
import { contentBytes, MAX_ENTRY_BYTES } from '../../types/stream/entries.ts';
import { StreamId } from '../../types/stream/id.ts';
import { countOneMore, StreamValue } from '../../types/stream/stream.ts';
import { acceptIdempotency, type IdempotencyOption, recordIid } from './idempotency.ts';
import { idOf, invalidId } from './ids.ts';
import { POLICY_SYNTAX } from './removal.ts';
import { replyWithId } from './replies.ts';
import { POLICY_OPTIONS, TRIM_SYNTAX, Trim } from './trimming.ts';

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

interface AddRequest {
  readonly key: Slice;
  readonly creates: boolean;
  readonly trim: Trim;
  readonly idempotent: { readonly producer: string; readonly iid: string } | undefined;
  readonly wanted: WantedId;
  /** Where the id stands among the command's words. */
  readonly idAt: number;
  /** Fields and values in turn. */
  readonly items: Slice[];
}

function readAddRequest(call: Call): AddRequest {
  const { args, client } = call;
  const key = args.next();
  const trim = new Trim();
  let creates = true;
  let option: IdempotencyOption | undefined;
  while (!args.done && !args.peek().is('*')) {
    if (args.accept('NOMKSTREAM')) creates = false;
    else if (!trim.accept(args)) {
      const found = acceptIdempotency(args, option);
      if (!found) break;
      option = found;
    }
  }
  const idAt = args.position;
  const wanted = args.done ? undefined : parseWantedId(args.next());
  if (option && wanted !== undefined && !client.replays) {
    throw new ReplyError('ERR syntax error, IDMP/IDMPAUTO can be used only with auto-generated IDs');
  }
  trim.validate(call);
  const items = args.rest();
  if (items.length === 0 || items.length % 2 !== 0) throw wrongArity('xadd');
  if (wanted instanceof StreamId && wanted.isZero) {
    throw new ReplyError('ERR The ID specified in XADD must be greater than 0-0');
  }
  const idempotent = option && { producer: option.producer, iid: option.iid ?? contentIid(items) };
  return { key, creates, trim, idempotent, wanted, idAt, items };
}

/**
 * The entry that an earlier XADD with the same iid made. In a log, the clock must not decide that again: a command that
 * added an entry has a new id there, and a duplicate has `*` or the id of its original.
 */
function findOriginal(
  { client, db }: Call,
  stream: StreamValue,
  { idempotent, wanted }: AddRequest,
): StreamId | undefined {
  if (!idempotent) return undefined;
  if (!client.replays) return stream.idempotency.find(idempotent.producer, idempotent.iid, db.now);
  return wanted instanceof StreamId && stream.lastId.isBefore(wanted) ? undefined : stream.lastId;
}

/** It is logged with the original's id, so that a replica which has forgotten the iid cannot add the entry twice. */
function countDuplicate(call: Call, stream: StreamValue, { idAt }: AddRequest, original: StreamId): void {
  const { args, db, log } = call;
  stream.idempotency.duplicates = countOneMore(stream.idempotency.duplicates);
  db.collections.changed(stream);
  if (log.active)
    log.insteadAll([...args.toArray().slice(0, idAt), String(original), ...args.toArray().slice(idAt + 1)]);
  replyWithId(call, original);
}

const xadd = command({
  name: 'XADD',
  summary: 'Appends an entry to a stream, and returns its id.',
  since: '5.0.0',
  flags: ['write', 'denyoom', 'fast'],
  syntax: `key [NOMKSTREAM] ${POLICY_SYNTAX} [IDMPAUTO pid | IDMP (pid iid)] [${TRIM_SYNTAX}] ('*' | id) (field value)...`,
  options: { ...POLICY_OPTIONS, IDMPAUTO: '8.6.0', IDMP: '8.6.0' },
  keys: ['RW update'],
  tips: ['nondeterministic_output'],
  run(call) {
    const { args, db, reply, log } = call;
    const request = readAddRequest(call);
    const { key, trim, idempotent, items } = request;
    const stream = request.creates
      ? db.collections.findOrCreate(key, StreamValue)
      : db.collections.findForWrite(key, StreamValue);
    if (!stream) return reply.null();
    stream.idempotency.expireIfDue(db.now);
    const original = findOriginal(call, stream, request);
    if (original) return countDuplicate(call, stream, request, original);
    const id = chooseId(request.wanted, stream.lastId, db.now);
    if (contentBytes(items) > MAX_ENTRY_BYTES) throw new ReplyError('ERR Elements are too large to be stored');
    stream.append(id, items);
    if (idempotent) recordIid(stream, idempotent.producer, idempotent.iid, id, db.now);
    db.collections.changed(stream, 'xadd');
    trim.apply(call, key, stream);
    if (log.active) log.insteadAll([...trim.wordsToLog(args, request.idAt, stream), String(id), ...items]);
    replyWithId(call, id);
  },
});

export const addCommands = [xadd];
