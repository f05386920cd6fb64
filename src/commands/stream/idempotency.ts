import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { StreamId } from '../../types/stream/id.ts';
import { MAX_DURATION_SECONDS, MAX_IIDS_A_PRODUCER, sameSettings } from '../../types/stream/idempotency.ts';
import { countOneMore, StreamValue } from '../../types/stream/stream.ts';
import { idOf } from './ids.ts';

/** XADD's IDMP or IDMPAUTO. The latter has no iid until the entry's content gives it one. */
export interface IdempotencyOption {
  readonly producer: string;
  readonly iid: string | undefined;
}

/** Reads IDMP or IDMPAUTO, if one is next. */
export function acceptIdempotency(args: Args, earlier: IdempotencyOption | undefined): IdempotencyOption | undefined {
  const automatic = args.acceptWith('IDMPAUTO');
  if (!automatic && !args.acceptWith('IDMP', 2)) return undefined;
  if (earlier) throw new ReplyError('ERR syntax error, IDMP/IDMPAUTO specified multiple times');
  const producer = args.text();
  if (!producer)
    throw new ReplyError(`ERR syntax error, ${automatic ? 'IDMPAUTO' : 'IDMP'} requires a non-empty producer ID`);
  const iid = automatic ? undefined : args.text();
  if (iid === '') throw new ReplyError('ERR syntax error, IDMP requires a non-empty idempotent ID');
  return { producer, iid };
}

export function recordIid(
  { idempotency }: StreamValue,
  producer: string,
  iid: string,
  id: StreamId,
  now: number,
): void {
  idempotency.record(producer, iid, id, now);
  idempotency.added = countOneMore(idempotency.added);
}

function editStream({ db }: Call, key: Slice): StreamValue {
  const stream = db.collections.findForWrite(key, StreamValue);
  if (!stream) throw new ReplyError('ERR no such key');
  return stream;
}

function readSetting(args: Args, option: string, earlier: number | undefined, max: number, unit: string): number {
  if (earlier !== undefined) throw new ReplyError(`ERR ${option} specified multiple times`);
  const value = args.integer();
  if (value < 1 || value > max) throw new ReplyError(`ERR ${option} must be between 1 and ${max} ${unit}`);
  return value;
}

const xcfgset = command({
  name: 'XCFGSET',
  summary: 'Sets how many idempotent ids a stream remembers, and for how long. A change forgets those that it has.',
  since: '8.6.0',
  flags: ['write', 'fast'],
  syntax: 'key [IDMP-DURATION idmp-duration:int] [IDMP-MAXSIZE idmp-maxsize:int]',
  keys: ['RW update'],
  run(call) {
    const { args, db, reply } = call;
    const stream = editStream(call, args.next());
    if (args.done) throw new ReplyError('ERR At least one parameter must be specified');
    let duration: number | undefined;
    let size: number | undefined;
    while (!args.done) {
      if (args.acceptWith('IDMP-DURATION'))
        duration = readSetting(args, 'IDMP-DURATION', duration, MAX_DURATION_SECONDS, 'seconds');
      else if (args.acceptWith('IDMP-MAXSIZE'))
        size = readSetting(args, 'IDMP-MAXSIZE', size, MAX_IIDS_A_PRODUCER, 'entries');
      else throw syntaxError();
    }
    const { settings } = stream.idempotency;
    const wanted = { durationSeconds: duration ?? settings.durationSeconds, maxSize: size ?? settings.maxSize };
    reply.ok();
    if (sameSettings(wanted, settings)) return;
    stream.idempotency.configure(wanted);
    db.collections.changed(stream);
  },
});

const xidmprecord = command({
  name: 'XIDMPRECORD',
  summary: "Ties a producer's idempotent id to an entry that the stream has, as a restore needs to.",
  since: '8.6.2',
  flags: ['write', 'denyoom', 'fast'],
  syntax: 'key pid iid stream-id',
  keys: ['RW update'],
  run(call) {
    const { args, db, reply, client } = call;
    const [key, producer, iid] = [args.next(), args.text(), args.text()];
    const id = idOf(args.next());
    if (!producer) throw new ReplyError('ERR producer ID must be non-empty');
    if (!iid) throw new ReplyError('ERR idempotent ID must be non-empty');
    const stream = editStream(call, key);
    if (!stream.entries.get(id)) throw new ReplyError('ERR No such message in stream');
    const known = stream.idempotency.find(producer, iid, db.now);
    if (known?.equals(id)) return reply.ok();
    // Whoever logged the command had seen the earlier one expire.
    if (known && !client.replays)
      throw new ReplyError('ERR IID already exists for this producer with a different stream ID');
    recordIid(stream, producer, iid, id, db.now);
    db.collections.changed(stream);
    reply.ok();
  },
});

export const idempotencyCommands = [xcfgset, xidmprecord];
