import { ReplyError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import type { Call } from '../../engine/call.ts';
import type { Reply } from '../../resp/reply.ts';
import { MAX_PRINTED_BYTES, tooLarge } from '../../types/json/limits.ts';
import type { JsonNode } from '../../types/json/node.ts';
import type { JsonNumber } from '../../types/json/numbers.ts';
import { toolsOf } from './shared.ts';

/** `EXPAND` answers in RESP3's own types. `EXPAND1` does so only for null, booleans and numbers. */
export type Format = 'STRING' | 'STRINGS' | 'EXPAND1' | 'EXPAND';

export const formatNeedsResp3 = (): ReplyError => new ReplyError('ERR FORMAT argument is not supported on RESP2');

/** `asText` is the command's own name for its default. The word is case-sensitive. */
export function formatOf(word: string, asText: Format): Format {
  if (word === asText || word === 'EXPAND' || word === 'EXPAND1') return word;
  throw new ReplyError('ERR wrong reply format');
}

export function replyNumber(reply: Reply, value: JsonNumber): void {
  if (typeof value === 'bigint' && value <= INT64_MAX) reply.integer(value);
  else reply.double(Number(value));
}

function replyText(call: Call, node: JsonNode): void {
  call.reply.bulk(toolsOf(call).printer.print(node));
}

export function replyInFormat(call: Call, node: JsonNode, format: Format): void {
  const { reply } = call;
  const { kind } = node;
  if (format === 'STRING' || format === 'STRINGS') return replyText(call, node);
  if (kind === 'null') return reply.null();
  if (kind === 'boolean') return reply.boolean(node.boolean);
  if (node.isNumber) return replyNumber(reply, node.number);
  if (format === 'EXPAND1') return replyText(call, node);
  if (kind === 'string') return reply.bulk(node.string);
  if (kind === 'object') reply.map(node.length);
  else reply.array(node.length);
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (kind === 'object') reply.bulk(child.name);
    replyInFormat(call, child, format);
  }
}

/** JSON.RESP's form, which RESP2 can carry too: an array or object is a list that starts with its bracket. */
export function replyAsResp(reply: Reply, node: JsonNode): void {
  const { kind } = node;
  if (kind === 'null') return reply.null();
  if (kind === 'boolean') return reply.status(String(node.boolean));
  if (kind === 'string') return reply.bulk(node.string);
  if (node.isNumber) return replyNumber(reply, node.number);
  reply.array(1 + node.length * (kind === 'object' ? 2 : 1));
  reply.status(kind === 'object' ? '{' : '[');
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (kind === 'object') reply.bulk(child.name);
    replyAsResp(reply, child);
  }
}

/** Answers with a list, in which an undefined item is null. */
export function replyEach<Item>(
  reply: Reply,
  items: readonly (Item | undefined)[],
  answer: (item: Item) => void,
): void {
  reply.array(items.length);
  for (const item of items) {
    if (item === undefined) reply.null();
    else answer(item);
  }
}

/** Matches can repeat, so a short path can ask for a document many times over. */
export function ensureReplyFits(matches: readonly JsonNode[]): void {
  const bytes = matches.reduce((sum, node) => sum + node.bytes, 0);
  if (matches.length > 1 && bytes > MAX_PRINTED_BYTES) throw tooLarge('reply', MAX_PRINTED_BYTES);
}
