import type { IncomingMessage, ServerResponse } from 'node:http';
import { Refusal, tooLarge } from './refusal.ts';

/** More pieces than this are joined, because each is an object on the heap however short it is. */
const MOST_PIECES = 1024;

interface BodyListener {
  /** So many bytes have arrived in all. */
  progress(bytes: number): void;
  refuse(refusal: Refusal): void;
  done(body: Buffer): void;
}

const overLimit = (limit: number): Refusal => tooLarge(`max request size exceeded. Limit: ${limit} bytes`);

/** A body that is announced as too long is refused before it is sent. */
export function readBody(request: IncomingMessage, response: ServerResponse, limit: number, to: BodyListener): void {
  const { 'content-length': announced = 0, 'content-encoding': encoding = 'identity', expect } = request.headers;
  if (Number(announced) > limit) return to.refuse(overLimit(limit));
  if (encoding !== 'identity') return to.refuse(new Refusal(415, 'ERR the request body must not be compressed'));
  if (expect !== undefined) response.writeContinue();
  const pieces: Buffer[] = [];
  let joined = 0;
  let length = 0;
  request.on('data', (piece: Buffer) => {
    length += piece.length;
    if (length > limit) return to.refuse(overLimit(limit));
    if (pieces.push(piece) - joined > MOST_PIECES) pieces.push(Buffer.concat(pieces.splice(joined++)));
    to.progress(length);
  });
  request.on('end', () => {
    if (length <= limit) to.done(pieces.length === 1 ? pieces[0] : Buffer.concat(pieces.splice(0)));
  });
}
