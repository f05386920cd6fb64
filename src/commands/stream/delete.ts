import { ReplyError, syntaxError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';
import { StreamValue } from '../../types/stream/stream.ts';
import { idOf, readIds } from './ids.ts';
import { POLICY_SYNTAX, REFERENCE_POLICIES, type ReferencePolicy, Removal } from './removal.ts';

/** What XDELEX and XACKDEL answer for each id. */
const Outcome = { notFound: -1, deleted: 1, stillNeeded: 2 } as const;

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

function readDeletion(args: Args): { policy: ReferencePolicy; idWords: Slice[] } {
  let policy: ReferencePolicy | undefined;
  let idWords: Slice[] | undefined;
  while (!args.done) {
    if (args.acceptWith('IDS')) {
      const count = args.integerBetween(1, INT64_MAX, 'ERR Number of IDs must be a positive integer');
      if (count > args.remaining) throw new ReplyError('ERR The `numids` parameter must match the number of arguments');
      idWords = args.take(count);
    } else {
      policy = policy ? undefined : args.acceptOneOf(REFERENCE_POLICIES);
      if (!policy) throw syntaxError();
    }
  }
  if (!idWords) throw new ReplyError('ERR IDS option is required');
  return { policy: policy ?? 'KEEPREF', idWords };
}

function replyWithNoneFound(reply: Reply, count: number): void {
  reply.array(count);
  for (let i = 0; i < count; i++) reply.integer(Outcome.notFound);
}

const xdelex = command({
  name: 'XDELEX',
  summary: 'Deletes entries from a stream, with a choice of what that means for its groups.',
  since: '8.2.0',
  flags: ['write', 'fast'],
  syntax: `key ${POLICY_SYNTAX} IDS (numids:int id...)`,
  keys: ['RW delete'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const stream = db.collections.findForWrite(key, StreamValue);
    const { policy, idWords } = readDeletion(args);
    if (!stream) return replyWithNoneFound(reply, idWords.length);
    const ids = idWords.map((word) => idOf(word));
    const removal = new Removal(call, key, stream);
    reply.array(ids.length);
    for (const id of ids) {
      if (!removal.prepare(id, policy)) reply.integer(Outcome.stillNeeded);
      else reply.integer(removal.delete(id) ? Outcome.deleted : Outcome.notFound);
    }
    removal.finish();
  },
});

const xackdel = command({
  name: 'XACKDEL',
  summary: "Acknowledges a group's pending entries, and deletes them from the stream.",
  since: '8.2.0',
  flags: ['write', 'fast'],
  syntax: `key group ${POLICY_SYNTAX} IDS (numids:int id...)`,
  keys: ['RW update delete'],
  run(call) {
    const { args, db, reply } = call;
    const key = args.next();
    const stream = db.collections.findForWrite(key, StreamValue);
    const groupName = args.text();
    const { policy, idWords } = readDeletion(args);
    const group = stream?.groups.get(groupName);
    if (!stream || !group) return replyWithNoneFound(reply, idWords.length);
    const ids = idWords.map((word) => idOf(word));
    const removal = new Removal(call, key, stream);
    reply.array(ids.length);
    for (const id of ids) {
      if (!removal.acknowledge(group, id)) reply.integer(Outcome.notFound);
      else if (!removal.prepare(id, policy)) reply.integer(Outcome.stillNeeded);
      else {
        removal.delete(id);
        reply.integer(Outcome.deleted);
      }
    }
    removal.finish();
  },
});

export const deleteCommands = [xdel, xdelex, xackdel];
