import type { OutgoingHttpHeaders } from 'node:http';
import { loadHttp } from '../base/built-ins.ts';
import type { BufferPool } from '../bytes/buffer-pool.ts';
import { OutputBuffer } from '../resp/output-buffer.ts';
import { JsonWriter } from './json-writer.ts';
import { MAX_RESPONSE_BYTES } from './limits.ts';
import type { Order } from './order.ts';
import { Refusal } from './refusal.ts';
import { ERROR, ReplyReader } from './reply-reader.ts';

/** A whole response. */
export interface Answer {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly body: Buffer;
}

const JSON_TYPE = 'application/json; charset=utf-8';

function answer(status: number, type: string, body: Buffer): Answer {
  const headers = {
    'Content-Type': type,
    'Content-Length': body.length,
    // A GET changes data too, and a value must never be taken for a page or a script.
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
  };
  return { status, headers, body };
}

export function answerToRefusal({ status, message, headers }: Refusal): Answer {
  const plain = answer(status, JSON_TYPE, Buffer.from(JSON.stringify({ error: message })));
  return { ...plain, headers: { ...plain.headers, ...headers } };
}

/** For a request that Node has not parsed, and so has no response object for. */
export function rawAnswerTo(refusal: Refusal): string {
  const { status, headers, body } = answerToRefusal(refusal);
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  return `HTTP/1.1 ${status} ${loadHttp().STATUS_CODES[status]}\r\n${lines.join('')}Connection: close\r\n\r\n${body}`;
}

export const responseTooLarge = (limit: number): Refusal =>
  new Refusal(400, `ERR the response would be longer than ${limit} bytes. Commands up to that point have run`);

/** Stops at the reply that decides a transaction: the first refusal, or else what EXEC answered. */
function skipQueuing(reader: ReplyReader, commands: number): void {
  for (let i = 0; i < commands + 2 && reader.kind !== ERROR; i++) reader.next();
}

/** `replies` is the RESP2 of all that the order has run. */
export function answerTo({ kind, format, commands }: Order, replies: Buffer, buffers: BufferPool): Answer {
  const reader = new ReplyReader(replies);
  if (kind === 'transaction') skipQueuing(reader, commands.length);
  else if (kind !== 'pipeline') reader.next();
  const status = reader.kind === ERROR ? 400 : 200;
  if (format === 'resp2') return answer(status, 'application/octet-stream', replies);
  const output = new OutputBuffer(buffers);
  output.limit = MAX_RESPONSE_BYTES;
  const writer = new JsonWriter(reader, output, format === 'base64');
  if (kind === 'command' || status === 400) writer.writeOutcome();
  else writer.writeOutcomes();
  const body = output.take();
  return output.overflowed ? answerToRefusal(responseTooLarge(MAX_RESPONSE_BYTES)) : answer(status, JSON_TYPE, body);
}
