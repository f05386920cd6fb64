import { type Bytes, show } from './bytes.ts';

/** A simple string, such as OK. */
export class Status {
  constructor(private readonly text: Bytes) {}

  toString(): Bytes {
    return this.text;
  }
}

export class ErrorReply extends Error {}

export type Reply = Bytes | Status | ErrorReply | bigint | null | readonly Reply[];

/** Reads RESP2, which unlike JSON keeps 64-bit integers exact and tells a status from a string. */
export function parseReplies(input: Bytes): Reply[] {
  let at = 0;

  function read(): Reply {
    const kind = input[at];
    const end = input.indexOf('\r\n', at);
    if (end < 0) throw new Error('The reply was cut short.');
    const line = input.slice(at + 1, end);
    at = end + 2;
    if (kind === '+') return new Status(line);
    if (kind === '-') return new ErrorReply(show(line, 2000));
    if (kind === ':') return BigInt(line);
    const length = Number(line);
    if (length < 0) return null;
    if (kind === '*') return Array.from({ length }, read);
    at += length + 2;
    return input.slice(end + 2, at - 2);
  }

  const replies: Reply[] = [];
  while (at < input.length) replies.push(read());
  return replies;
}

export function unlessError(reply: Reply): Reply {
  if (reply instanceof ErrorReply) throw reply;
  return reply;
}

/** Anything but an array counts as an empty one. */
export const listOf = (reply: Reply | undefined): readonly Reply[] => (Array.isArray(reply) ? reply : []);

export const stringsOf = (reply: Reply | undefined): Bytes[] => listOf(reply).map(String);

/** `[a, 1, b, 2]` as `[[a, 1], [b, 2]]`. */
export function pairsOf(reply: Reply | undefined): [Bytes, Reply][] {
  const items = listOf(reply);
  return Array.from({ length: items.length >> 1 }, (_, i) => [String(items[2 * i]), items[2 * i + 1]]);
}

/** For replies whose field names are the server's own. */
export const fieldsOf = (reply: Reply | undefined): Partial<Record<string, Reply>> =>
  Object.fromEntries(pairsOf(reply));
