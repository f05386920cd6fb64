import { syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { LIST_ENDS, type ListEnd, ListValue } from '../../types/list/list.ts';
import { timeoutInSeconds } from '../shared/deadlines.ts';
import { popEvent, pushEvent } from './ends.ts';

interface Move {
  readonly source: Slice;
  readonly destination: Slice;
  readonly from: ListEnd;
  readonly to: ListEnd;
}

function readEnd(args: Args): ListEnd {
  const end = args.acceptOneOf(LIST_ENDS);
  if (!end) throw syntaxError();
  return end;
}

const readMove = (args: Args): Move => ({
  source: args.next(),
  destination: args.next(),
  from: readEnd(args),
  to: readEnd(args),
});

const readTailToHead = (args: Args): Move => ({
  source: args.next(),
  destination: args.next(),
  from: 'RIGHT',
  to: 'LEFT',
});

/** Returns false, and replies nothing, when the source does not exist. */
function tryMove({ db, reply }: Call, move: Move): boolean {
  const source = db.collections.findForWrite(move.source, ListValue);
  if (!source) return false;
  // Creating the destination may be refused, so it comes before the source loses anything.
  const destination = db.collections.findOrCreateDestination(move.destination, ListValue, source);
  const popped = source.pop(move.from);
  const element = source === destination ? popped.copy() : popped;
  destination.push(move.to, [element]);
  reply.bulk(element);
  db.collections.changed(destination, pushEvent(move.to));
  db.collections.changed(source, popEvent(move.from));
  return true;
}

/** A move that waited is logged as its twin that does not: the same words under `plainName`, without the timeout. */
function moveOrBlock(call: Call, move: Move, plainName: string): void {
  const { args, log, engine } = call;
  const deadline = timeoutInSeconds(call, args.next());
  if (!tryMove(call, move))
    engine.blocking.block(call, { keys: [move.source], type: ListValue, deadline, nestedReply: 'null' });
  else if (log.active) log.insteadAll([plainName, ...args.toArray().slice(1, -1)]);
}

const KEYS = ['RW access delete', 'RW insert'] as const;

const lmove = command({
  name: 'LMOVE',
  summary: 'Takes an element off one end of a list and puts it on one end of another.',
  since: '6.2.0',
  flags: ['write', 'denyoom'],
  syntax: 'source:key destination:key (LEFT | RIGHT) (LEFT | RIGHT)',
  keys: KEYS,
  run(call) {
    if (!tryMove(call, readMove(call.args))) call.reply.null();
  },
});

const rpoplpush = command({
  name: 'RPOPLPUSH',
  summary: 'Makes the tail of one list the head of another.',
  since: '1.2.0',
  flags: ['write', 'denyoom'],
  syntax: 'source:key destination:key',
  keys: KEYS,
  run(call) {
    if (!tryMove(call, readTailToHead(call.args))) call.reply.null();
  },
});

const blmove = command({
  name: 'BLMOVE',
  summary: 'Moves an element as LMOVE does, or waits for one.',
  since: '6.2.0',
  flags: ['write', 'denyoom', 'blocking'],
  syntax: 'source:key destination:key (LEFT | RIGHT) (LEFT | RIGHT) timeout:float',
  keys: KEYS,
  run: (call) => moveOrBlock(call, readMove(call.args), 'LMOVE'),
});

const brpoplpush = command({
  name: 'BRPOPLPUSH',
  summary: 'Moves an element as RPOPLPUSH does, or waits for one.',
  since: '2.2.0',
  flags: ['write', 'denyoom', 'blocking'],
  syntax: 'source:key destination:key timeout:float',
  keys: KEYS,
  run: (call) => moveOrBlock(call, readTailToHead(call.args), 'RPOPLPUSH'),
});

export const moveCommands = [lmove, rpoplpush, blmove, brpoplpush];
