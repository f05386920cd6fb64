import type { BufferPool } from '../bytes/buffer-pool.ts';
import type { Slice } from '../bytes/slice.ts';
import type { Engine } from '../engine/engine.ts';
import { OutputBuffer } from '../resp/output-buffer.ts';
import { RespWriter } from '../resp/resp-writer.ts';
import { ARRAY, ReplyReader } from './reply-reader.ts';

const [CR, LF, SPACE] = Buffer.from('\r\n ');

export const STREAM_HEADERS = {
  'Content-Type': 'text/event-stream',
  'Cache-Control': 'no-store',
  'X-Content-Type-Options': 'nosniff',
  Connection: 'close',
};

/** A comment, which readers skip. Without it, `fetch` gives a quiet stream up after five minutes. */
export const HEARTBEAT = Buffer.from(':\n\n');
export const HEARTBEAT_MS = 30_000;

/** A connection's replies. As a monitor it can leave out the commands of clients with a certain name. */
export class FilteredWriter extends RespWriter {
  except: string | undefined = undefined;

  constructor(
    output: OutputBuffer,
    private readonly engine: Engine,
  ) {
    super(output);
  }

  override status(text: string): void {
    if (!this.except || this.engine.executor.client?.name !== this.except) super.status(text);
  }
}

/**
 * A line break goes on in another `data` line, which a reader of server-sent events joins to the first. Upstash's client
 * takes each line that starts with `data: ` for an event, so that space is left out: else a message could forge one.
 */
function writeData(text: Slice, output: OutputBuffer): void {
  const { bytes, end } = text;
  for (let at = text.start; at < end; at++) {
    if (bytes[at] !== CR && bytes[at] !== LF) continue;
    text.end = at;
    output.slice(text);
    if (bytes[at] === CR && at + 1 < end && bytes[at + 1] === LF) at++;
    text.start = at + 1;
    // A reader drops one space after the colon.
    output.text(text.start < end && bytes[text.start] === SPACE ? '\ndata: ' : '\ndata:');
  }
  text.end = end;
  output.slice(text);
}

function writeFields(reader: ReplyReader, output: OutputBuffer): void {
  for (let left = reader.size; left > 0; left--) {
    reader.next();
    writeData(reader.text, output);
    if (left > 1) output.text(',');
  }
}

/** Turns a subscriber's or a monitor's RESP2 into server-sent events. Undefined if they take more than `limit` bytes. */
export function eventsOf(replies: Buffer, buffers: BufferPool, limit: number): Buffer | undefined {
  const reader = new ReplyReader(replies);
  const output = new OutputBuffer(buffers);
  output.limit = limit;
  while (!reader.done) {
    reader.next();
    output.text('data: ');
    if (reader.kind === ARRAY) writeFields(reader, output);
    else if (reader.text.is('OK')) output.text('"OK"');
    else output.slice(reader.text);
    output.text('\n\n');
  }
  const events = output.take();
  return output.overflowed ? undefined : events;
}
