import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import { slotOf, slotOfPattern } from '../../cluster/slots.ts';
import { AccessControl } from '../../engine/acl/access-control.ts';
import type { Call } from '../../engine/call.ts';
import type { KeyPosition } from '../../engine/key-specs.ts';
import type { Args } from '../../resp/args.ts';

export interface SortRequest {
  readonly key: Slice;
  /** False once a BY pattern has no `*`: every element would get the same weight. */
  sorts: boolean;
  by: string | undefined;
  readonly gets: string[];
  descending: boolean;
  alphabetical: boolean;
  offset: number;
  /** Negative for all. */
  count: number;
  destination: Slice | undefined;
}

/** A pattern can name any key, so the user must be allowed to read them all. */
function expectAccessToAnyKey(call: Call, option: 'BY' | 'GET'): void {
  if (call.engine.service(AccessControl).permitsReadingAnyKey(call)) return;
  throw new ReplyError(`ERR ${option} option of SORT denied due to insufficient ACL permissions.`);
}

function expectSameSlot({ engine }: Call, option: 'BY' | 'GET', pattern: string, key: Slice): void {
  if (!engine.config.values['cluster-enabled'] || pattern === '#' || slotOfPattern(pattern) === slotOf(key)) return;
  throw new ReplyError(
    `ERR ${option} option of SORT denied in Cluster mode when keys formed by the pattern may be in different slots.`,
  );
}

export function readSortRequest(call: Call, mayStore: boolean): SortRequest {
  const { args } = call;
  const request: SortRequest = {
    key: args.next(),
    sorts: true,
    by: undefined,
    gets: [],
    descending: false,
    alphabetical: false,
    offset: 0,
    count: -1,
    destination: undefined,
  };
  while (!args.done) {
    if (args.accept('ASC')) request.descending = false;
    else if (args.accept('DESC')) request.descending = true;
    else if (args.accept('ALPHA')) request.alphabetical = true;
    else if (args.acceptWith('GET')) {
      expectSameSlot(call, 'GET', args.peek().toString(), request.key);
      expectAccessToAnyKey(call, 'GET');
      request.gets.push(args.text());
    } else if (mayStore && args.acceptWith('STORE')) request.destination = args.next();
    else if (args.acceptWith('LIMIT', 2)) {
      request.offset = Math.max(0, args.integer());
      request.count = args.integer();
    } else if (args.acceptWith('BY')) {
      request.by = args.text();
      if (request.by.includes('*')) {
        expectSameSlot(call, 'BY', request.by, request.key);
        expectAccessToAnyKey(call, 'BY');
      } else request.sorts = false;
    } else throw syntaxError();
  }
  return request;
}

export const SOURCE_KEY: KeyPosition = { index: 1, flags: ['RO', 'access'] };

/** The source, and the last destination. It takes any words, as it runs before they are validated. */
export function findSortKeys(args: Args): KeyPosition[] {
  let destination = 0;
  for (let at = 2; at < args.count; at++) {
    const word = args.at(at);
    if (word.is('LIMIT')) at += 2;
    else if (word.is('GET') || word.is('BY')) at++;
    else if (word.is('STORE') && at + 1 < args.count) destination = ++at;
  }
  return destination === 0 ? [SOURCE_KEY] : [SOURCE_KEY, { index: destination, flags: ['OW', 'update'] }];
}
