import { ReplyError, syntaxError } from '../../base/errors.ts';
import { matchesGlob } from '../../base/glob.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';

const DEFAULT_COUNT = 10;
const LONGEST_TYPE_NAME = 64;
/** A step holds a number for each item in up to three arrays, one of which is growing. */
const HEAP_BYTES_AN_ITEM = 40;

export interface ScanOptions {
  count: number;
  matches(name: Slice): boolean;
  /** SCAN's TYPE, in lower case. */
  type?: string;
  /** HSCAN's NOVALUES. */
  noValues?: boolean;
}

/** What C's strtoull reads, which stops at a zero byte. */
const CURSOR = /^[\t-\r ]*([+-]?)0*(\d{1,20})(?:$|\0)/;

/** Any unsigned 64-bit number is a cursor. Ours have 32 bits, so the rest is dropped. */
export function readCursor(args: Args): number {
  const word = args.next();
  const parts = CURSOR.exec(word.toString());
  if (!parts || BigInt(parts[2]) >= 2n ** 64n || (word.toInteger() ?? 0) < 0)
    throw new ReplyError('ERR invalid cursor');
  return Number(BigInt.asUintN(32, BigInt(parts[1] + parts[2])));
}

export function globFilter(pattern: string): (name: Slice) => boolean {
  return pattern === '*' ? () => true : (name) => matchesGlob(pattern, name.toString());
}

/** It is cut before it is copied. No type has so long a name, so it matches nothing either way. */
const readTypeName = (args: Args): string => args.text().slice(0, LONGEST_TYPE_NAME).toLowerCase();

/** The options of SCAN, HSCAN, SSCAN and ZSCAN over `size` items. Refuses a COUNT that the heap has no room for. */
export function readScanOptions(
  { args, engine }: Call,
  scanned: 'keys' | 'hash' | 'set' | 'zset',
  size: number,
): ScanOptions {
  const options: ScanOptions = { count: DEFAULT_COUNT, matches: () => true };
  while (!args.done) {
    if (args.acceptWith('COUNT')) options.count = args.integer();
    else if (args.acceptWith('MATCH')) options.matches = globFilter(args.text());
    else if (scanned === 'keys' && args.acceptWith('TYPE')) options.type = readTypeName(args);
    else if (!args.accept('NOVALUES')) throw syntaxError();
    else if (scanned === 'hash') options.noValues = true;
    else throw new ReplyError('ERR NOVALUES option can only be used in HSCAN');
    if (options.count < 1) throw syntaxError();
  }
  engine.heap.ensureRoomFor(Math.min(options.count, size) * HEAP_BYTES_AN_ITEM);
  return options;
}

/** Opens a scan's reply. The caller adds `length` items. */
export function beginScanReply(reply: Reply, cursor: number, length: number): void {
  reply.array(2);
  reply.bulk(String(cursor));
  reply.array(length);
}
