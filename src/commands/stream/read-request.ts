import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { KeyDeclaration, KeyPosition } from '../../engine/key-specs.ts';
import type { Args } from '../../resp/args.ts';
import { timeoutInMilliseconds } from '../shared/deadlines.ts';

/** The arguments of XREAD or XREADGROUP. */
export interface ReadRequest {
  limit: number;
  blocks: boolean;
  deadline?: number;
  reader?: { readonly group: string; readonly consumer: string };
  noAck: boolean;
  /** CLAIM: pending entries that have been idle for this long are delivered before new ones. */
  minIdle?: number;
  keys: Slice[];
  /** One for each key. */
  ids: Slice[];
}

/** XREAD knows CLAIM too, to refuse it by name. */
export const READ_OPTIONS = { CLAIM: '8.4.0' };

const onlyForGroups = (option: string): ReplyError =>
  new ReplyError(`ERR The ${option} option is only supported by XREADGROUP. You called XREAD instead.`);

export function readRequest(call: Call, grouped: boolean): ReadRequest {
  const { args, command } = call;
  const request: ReadRequest = { limit: Infinity, blocks: false, noAck: false, keys: [], ids: [] };
  while (!args.acceptWith('STREAMS')) {
    if (args.acceptWith('COUNT')) request.limit = Math.max(0, args.integer()) || Infinity;
    else if (args.acceptWith('BLOCK')) {
      request.blocks = true;
      request.deadline = timeoutInMilliseconds(call, args.next());
    } else if (args.acceptWith('GROUP', 2)) {
      if (!grouped) throw onlyForGroups('GROUP');
      request.reader = { group: args.text(), consumer: args.text() };
    } else if (args.accept('NOACK')) {
      if (!grouped) throw onlyForGroups('NOACK');
      request.noAck = true;
    } else if (args.acceptWith('CLAIM')) {
      if (!grouped) throw onlyForGroups('CLAIM');
      request.minIdle = args.integer('ERR min-idle-time is not an integer or out of range');
      if (request.minIdle < 0) throw new ReplyError('ERR min-idle-time must be a positive integer');
    } else throw syntaxError();
  }
  if (args.remaining % 2 !== 0) {
    const wanted = grouped ? "an ID or '>'" : "an ID, '+', or '$'";
    throw new ReplyError(
      `ERR Unbalanced '${command.name}' list of streams: for each stream key ${wanted} must be specified.`,
    );
  }
  request.keys = args.take(args.remaining / 2);
  request.ids = args.rest();
  return request;
}

const KEY_FLAGS = ['RO', 'access'];

export const streamKeys = (startFrom: number): KeyDeclaration => ({
  flags: 'RO access',
  begin: { type: 'keyword', keyword: 'STREAMS', startFrom },
  find: { type: 'range', lastKey: -1, keyStep: 1, limit: 2 },
});

/** A group or a consumer may be named STREAMS, so the keyword is found by stepping over the options. */
export function findStreamKeys(args: Args): KeyPosition[] | undefined {
  let at = 1;
  while (at < args.count && !args.at(at).is('STREAMS')) {
    const option = args.at(at);
    if (option.is('GROUP')) at += 3;
    else if (option.is('COUNT') || option.is('BLOCK') || option.is('CLAIM')) at += 2;
    else if (option.is('NOACK')) at++;
    else return undefined;
  }
  const count = (args.count - at - 1) / 2;
  if (count <= 0 || !Number.isInteger(count)) return undefined;
  return Array.from({ length: count }, (_, rank) => ({ index: at + 1 + rank, flags: KEY_FLAGS }));
}
