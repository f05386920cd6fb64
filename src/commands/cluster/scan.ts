// Valkey's CLUSTERSCAN walks all of a cluster's keys. Its cursor, `stamp-{tag}-position`, has a hash tag for the slot at
// which the walk stands, so a cluster client sends each step to the right node as it would a key. One node scans a whole
// run of slots at once. The stamp tells which node and which run the position belongs to: after a failover or a move of
// slots it no longer fits, and the run starts again. A key may then come twice, and none is missed.

import { ReplyError } from '../../base/errors.ts';
import { Slice } from '../../bytes/slice.ts';
import type { ClusterNode } from '../../cluster/cluster-node.ts';
import { SLOT_COUNT, slotOf, slotOfPattern } from '../../cluster/slots.ts';
import { Call } from '../../engine/call.ts';
import { Args } from '../../resp/args.ts';
import type { Reply } from '../../resp/reply.ts';
import { readScanOptions, type ScanOptions } from '../shared/scan.ts';
import { readSlot } from '../shared/slot-number.ts';
import { nodeCommand } from './definition.ts';

const CURSOR = /^\w{1,32}-\{[^{}]{1,32}\}-\d{1,10}$/;
const STAMP_ID_DIGITS = 8;

interface Request extends ScanOptions {
  readonly slot: number | undefined;
  /** The one slot in which MATCH can find keys, if there is only one. */
  readonly patternSlot: number | undefined;
}

function readRequest(call: Call): Request {
  const { args } = call;
  const scanWords: Slice[] = [];
  let slot: number | undefined;
  let patternSlot: number | undefined;
  while (!args.done) {
    if (args.acceptWith('SLOT')) {
      if (slot !== undefined) throw new ReplyError('ERR SLOT option can only be specified once');
      slot = readSlot(args);
      continue;
    }
    const pair = args.remaining === 1 ? [args.next()] : [args.next(), args.next()];
    if (pair[1] && pair[0].is('MATCH')) patternSlot = slotOfPattern(pair[1].toString());
    scanWords.push(...pair);
  }
  const scan = new Call(call.client, call.command, new Args(scanWords), call.reply);
  return { ...readScanOptions(scan, 'keys', call.db.size), slot, patternSlot };
}

/** Every slot has a tag among the first 110,000 numbers. */
function startOf(slot: number): string {
  let tag = 0;
  while (slotOf(Slice.from(tag)) !== slot) tag++;
  return `0-{${tag}}-0`;
}

function lastOfRun({ topology }: ClusterNode, first: number): number {
  let last = first;
  while (last + 1 < SLOT_COUNT && topology.ownerOf(last + 1) === topology.ownerOf(first)) last++;
  return last;
}

function replyWithPage(reply: Reply, cursor: string, keys: readonly Slice[]): void {
  reply.array(2);
  reply.bulk(cursor);
  reply.bulks(keys);
}

function scanRun({ db, reply }: Call, node: ClusterNode, cursor: string, request: Request): void {
  const { count, matches, type, slot = request.patternSlot } = request;
  const first = slotOf(Slice.from(cursor));
  const last = slot === undefined ? lastOfRun(node, first) : first;
  const stamp = `${node.self.id.slice(0, STAMP_ID_DIGITS)}${last}`;
  const lastDash = cursor.lastIndexOf('-');
  const from = cursor.startsWith(`${stamp}-`) ? Number(cursor.slice(lastDash + 1)) >>> 0 : 0;
  const page = db.keys.scan(from, count);
  const found: Slice[] = [];
  for (const entry of page.entries) {
    const name = db.keys.nameOf(entry);
    if (slotOf(name) < first || slotOf(name) > last || !matches(name) || db.keys.hasExpired(entry)) continue;
    if (type === undefined || db.keys.typeOf(entry).toLowerCase() === type) found.push(name.copy());
  }
  if (page.cursor !== 0)
    replyWithPage(reply, `${stamp}${cursor.slice(cursor.indexOf('-'), lastDash)}-${page.cursor}`, found);
  else replyWithPage(reply, slot === undefined && last + 1 < SLOT_COUNT ? startOf(last + 1) : '0', found);
}

export const clusterscan = nodeCommand({
  name: 'CLUSTERSCAN',
  summary: "Lists some of a cluster's keys, and gives a cursor that leads to the node from which to go on.",
  since: { valkey: '9.1.0' },
  flags: ['readonly'],
  syntax: 'cursor:key [MATCH pattern:pattern] [COUNT count:int] [TYPE type] [SLOT slot:int]',
  keys: ['not_key'],
  categories: ['keyspace'],
  tips: ['nondeterministic_output', 'request_policy:special', 'response_policy:special'],
  run(call, node) {
    const cursor = call.args.text();
    const request = readRequest(call);
    const { patternSlot, slot = patternSlot } = request;
    if (cursor === '0') return replyWithPage(call.reply, slot === (patternSlot ?? slot) ? startOf(slot ?? 0) : '0', []);
    if (!CURSOR.test(cursor)) throw new ReplyError('ERR Invalid cursor');
    if (request.slot !== undefined && request.slot !== slotOf(Slice.from(cursor)))
      throw new ReplyError('ERR Cursor slot mismatch with SLOT argument');
    scanRun(call, node, cursor, request);
  },
});
