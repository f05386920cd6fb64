import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { HashValue } from '../../types/hash/hash.ts';
import { hideBefore } from './fields.ts';

/** The value that the arguments `key field` name. */
function readValue(call: Call): Slice | undefined {
  const { args, db } = call;
  return db.collections.findForRead(args.next(), HashValue)?.get(args.next(), hideBefore(call));
}

const hget = command({
  name: 'HGET',
  summary: 'Returns the value of one field of a hash.',
  since: '2.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key field',
  keys: ['RO access'],
  run(call) {
    call.reply.bulkOrNull(readValue(call));
  },
});

const hmget = command({
  name: 'HMGET',
  summary: 'Returns the values of several fields, with null for one that is absent.',
  since: '2.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key field...',
  keys: ['RO access'],
  run(call) {
    const { args, db, reply } = call;
    const hash = db.collections.findForRead(args.next(), HashValue);
    reply.array(args.remaining);
    for (const field of args.rest()) reply.bulkOrNull(hash?.get(field, hideBefore(call)));
  },
});

const hexists = command({
  name: 'HEXISTS',
  summary: 'Tells whether a hash has a field.',
  since: '2.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key field',
  keys: ['RO'],
  run(call) {
    call.reply.flag(readValue(call) !== undefined);
  },
});

const hstrlen = command({
  name: 'HSTRLEN',
  summary: "Counts the bytes of a field's value.",
  since: '3.2.0',
  flags: ['readonly', 'fast'],
  syntax: 'key field',
  keys: ['RO'],
  run(call) {
    call.reply.integer(readValue(call)?.length ?? 0);
  },
});

const hlen = command({
  name: 'HLEN',
  summary: 'Counts the fields of a hash.',
  since: '2.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO'],
  run({ args, db, reply }) {
    // To stay O(1), a replica counts an expired field until its primary deletes it, as Redis does.
    reply.integer(db.collections.findForRead(args.next(), HashValue)?.size ?? 0);
  },
});

export const readCommands = [hget, hmget, hexists, hstrlen, hlen];
