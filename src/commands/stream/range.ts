import { syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { StreamValue } from '../../types/stream/stream.ts';
import { rangeOf } from './ids.ts';
import { replyWithRange } from './replies.ts';

function readRange(call: Call, reversed: boolean): void {
  const { args, db, reply } = call;
  const [key, from, to] = args.take(3);
  const range = reversed ? rangeOf(to, from) : rangeOf(from, to);
  let limit = Infinity;
  while (!args.done) {
    if (!args.acceptWith('COUNT')) throw syntaxError();
    limit = args.integer();
  }
  const stream = db.collections.findForRead(key, StreamValue);
  if (!stream) reply.array(0);
  else if (limit <= 0) reply.nullArray();
  else replyWithRange(call, stream, range, limit, reversed);
}

const xrange = command({
  name: 'XRANGE',
  summary: 'Returns the entries of a stream between two ids, oldest first.',
  since: '5.0.0',
  flags: ['readonly'],
  syntax: 'key start end [COUNT count:int]',
  keys: ['RO access'],
  run: (call) => readRange(call, false),
});

const xrevrange = command({
  name: 'XREVRANGE',
  summary: 'Returns the entries of a stream between two ids, newest first.',
  since: '5.0.0',
  flags: ['readonly'],
  syntax: 'key end start [COUNT count:int]',
  keys: ['RO access'],
  run: (call) => readRange(call, true),
});

const xlen = command({
  name: 'XLEN',
  summary: 'Counts the entries of a stream.',
  since: '5.0.0',
  flags: ['readonly', 'fast'],
  syntax: 'key',
  keys: ['RO'],
  run({ args, db, reply }) {
    reply.integer(db.collections.findForRead(args.next(), StreamValue)?.size ?? 0);
  },
});

export const rangeCommands = [xrange, xrevrange, xlen];
