import type { BufferPool } from '../../bytes/buffer-pool.ts';
import { Slice } from '../../bytes/slice.ts';
import { OutputBuffer } from '../../resp/output-buffer.ts';
import type { Bytes, Reply, RespVersion } from '../../resp/reply.ts';
import { RespWriter } from '../../resp/resp-writer.ts';
import type { Client } from '../client.ts';

/** From this many receivers on, it pays to encode a message once and copy the bytes. */
const CROWD = 8;

function writeMessage(reply: Reply, parts: readonly Bytes[]): void {
  reply.push(parts.length);
  for (const part of parts) reply.bulk(part);
}

function encode(parts: readonly Bytes[], protocol: RespVersion, buffers: BufferPool): Slice {
  const writer = new RespWriter(new OutputBuffer(buffers));
  writer.protocol = protocol;
  writeMessage(writer, parts);
  return Slice.from(writer.output.take());
}

/** Pushes one message to each receiver. `parts` may be borrowed. */
export function sendMessage(receivers: ReadonlySet<Client>, parts: readonly Bytes[], buffers: BufferPool): void {
  const frames: Partial<Record<RespVersion, Slice>> = {};
  for (const client of receivers) {
    const { reply } = client;
    if (client.engine.executor.client === client) {
      const owned = parts.map((part) => (part instanceof Slice ? part.copy() : part));
      client.push((later) => writeMessage(later, owned));
    } else if (receivers.size >= CROWD && reply instanceof RespWriter) {
      const frame = frames[reply.protocol] ?? encode(parts, reply.protocol, buffers);
      frames[reply.protocol] = frame;
      reply.output.slice(frame);
    } else writeMessage(reply, parts);
  }
}
