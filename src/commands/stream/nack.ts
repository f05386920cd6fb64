import { ReplyError } from '../../base/errors.ts';
import { addInt64, INT64_MAX, type Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { StreamId } from '../../types/stream/id.ts';
import { ensureHeapRoom, findGroup } from './delivery.ts';
import { idOf } from './ids.ts';

const MODES = ['SILENT', 'FAIL', 'FATAL'] as const;

interface NackRequest {
  readonly mode: (typeof MODES)[number];
  readonly ids: readonly StreamId[];
  readonly retryCount: Int64 | undefined;
  readonly force: boolean;
}

function readNackRequest(args: Args): NackRequest {
  const mode = args.acceptOneOf(MODES);
  if (!mode) throw new ReplyError('ERR mode must be SILENT, FAIL, or FATAL');
  let idWords: Slice[] | undefined;
  let retryCount: Int64 | undefined;
  let force = false;
  while (!args.done) {
    if (args.acceptWith('IDS')) {
      const count = args.integerBetween(1, INT64_MAX, 'ERR numids must be a positive integer');
      if (count > args.remaining) throw new ReplyError("ERR number of IDs doesn't match numids");
      idWords = args.take(count);
    } else if (args.acceptWith('RETRYCOUNT')) {
      retryCount = args.int64();
      if (retryCount < 0) throw new ReplyError('ERR Invalid RETRYCOUNT value, must be >= 0');
    } else if (args.accept('FORCE')) force = true;
    else throw new ReplyError(`ERR Unrecognized XNACK option '${args.text()}'`);
  }
  if (!idWords) throw new ReplyError('ERR syntax error, expected IDS keyword');
  return { mode, ids: idWords.map((word) => idOf(word)), retryCount, force };
}

/** SILENT takes the last delivery back, FAIL lets it count, and FATAL marks the entry as one not to try again. */
function deliveriesAfter({ mode, retryCount }: NackRequest, before: Int64): Int64 {
  if (retryCount !== undefined) return retryCount;
  if (mode === 'FATAL') return INT64_MAX;
  return mode === 'SILENT' && before > 0 ? (addInt64(before, -1) as Int64) : before;
}

const xnack = command({
  name: 'XNACK',
  summary: 'Hands pending entries back to their group, so that any consumer can claim them at once.',
  since: '8.8.0',
  flags: ['write', 'fast'],
  syntax: 'key group (SILENT | FAIL | FATAL) IDS (numids:int id...) [RETRYCOUNT count:int] [FORCE]',
  keys: ['RW update'],
  run(call) {
    const { args, db, reply, engine } = call;
    const { key, stream, group } = findGroup(call, args.next(), args.text(), { toWrite: true });
    const request = readNackRequest(args);
    const ids = request.ids.filter((id) => group.pending.get(id) || (request.force && stream.entries.get(id)));
    if (request.force) ensureHeapRoom(call, [], ids.filter((id) => !group.pending.get(id)).length);
    for (const id of ids) group.nack(id, deliveriesAfter(request, group.pending.get(id)?.deliveries ?? 0));
    reply.integer(ids.length);
    if (ids.length === 0) return;
    db.collections.changed(stream);
    engine.blocking.reschedule(db.number, key);
  },
});

export const nackCommands = [xnack];
