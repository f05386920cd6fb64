import { untilZeroByte } from '../../base/doubles.ts';
import { ReplyError, syntaxError } from '../../base/errors.ts';
import { matchesGlob } from '../../base/glob.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';
import { VALUE_TYPES } from '../../types/index.ts';
import { traitsOf } from './traits.ts';

const DEFAULT_COUNT = 10;
const LONGEST_TYPE_NAME = 1024;
/** A step holds a number for each item in up to three arrays, one of which is growing. */
const HEAP_BYTES_AN_ITEM = 40;

export interface ScanOptions {
  count: number;
  matches(name: Slice): boolean;
  /** SCAN's TYPE, in lower case. */
  type?: string;
  /** Upstash's WITHTYPE for SCAN, known only over HTTP. */
  withType?: boolean;
  /** HSCAN's NOVALUES, or ZSCAN's NOSCORES. */
  noValues?: boolean;
}

/** Every scan knows both keywords, if only to refuse them in its own words. */
export const SCAN_OPTIONS = { NOVALUES: { redis: '7.4.0', valkey: '8.0.0' }, NOSCORES: { valkey: '8.0.0' } };

/** What C's strtoull reads, which stops at a zero byte. */
const CURSOR = /^[\t-\r ]*([+-]?)0*(\d{1,20})(?:$|\0)/;

/** Any unsigned 64-bit number is a cursor. Ours have 32 bits, so the rest is dropped. */
export function readCursor(call: Call): number {
  const word = call.args.next();
  const text = word.toString();
  const { readsNegativeCursors } = traitsOf(call);
  if (readsNegativeCursors && untilZeroByte(text) === '') return 0;
  const parts = CURSOR.exec(text);
  const refused = readsNegativeCursors ? /^\s/.test(text) : (word.toInteger() ?? 0) < 0;
  if (!parts || BigInt(parts[2]) >= 2n ** 64n || refused) throw new ReplyError('ERR invalid cursor');
  return Number(BigInt.asUintN(32, BigInt(parts[1] + parts[2])));
}

export function globFilter(pattern: string): (name: Slice) => boolean {
  return pattern === '*' ? () => true : (name) => matchesGlob(pattern, name.toString());
}

const isTypeName = (name: string): boolean =>
  name === 'string' || VALUE_TYPES.some((type) => type.name.toLowerCase() === name);

function readTypeName(call: Call): string {
  // It is cut before it is copied. No type has so long a name, so it matches nothing either way.
  const given = call.args.text().slice(0, LONGEST_TYPE_NAME);
  const name = given.toLowerCase();
  if (!traitsOf(call).scanRefusesUnknownType || isTypeName(name)) return name;
  throw new ReplyError(`ERR unknown type name '${untilZeroByte(given)}'`);
}

function readOmission(args: Args, scanned: string): true {
  const keyword = args.acceptOneOf(['NOVALUES', 'NOSCORES']);
  if (!keyword) throw syntaxError();
  if (scanned === (keyword === 'NOVALUES' ? 'hash' : 'zset')) return true;
  throw new ReplyError(`ERR ${keyword} option can only be used in ${keyword === 'NOVALUES' ? 'HSCAN' : 'ZSCAN'}`);
}

/** The options of SCAN, HSCAN, SSCAN and ZSCAN over `size` items. Refuses a COUNT that the heap has no room for. */
export function readScanOptions(call: Call, scanned: 'keys' | 'hash' | 'set' | 'zset', size: number): ScanOptions {
  const { args, engine } = call;
  const options: ScanOptions = { count: DEFAULT_COUNT, matches: () => true };
  while (!args.done) {
    if (args.acceptWith('COUNT')) options.count = args.integer();
    else if (args.acceptWith('MATCH')) options.matches = globFilter(args.text());
    else if (scanned === 'keys' && args.acceptWith('TYPE')) options.type = readTypeName(call);
    else if (scanned === 'keys' && call.client.overHttp && args.accept('WITHTYPE')) options.withType = true;
    else options.noValues = readOmission(args, scanned);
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
