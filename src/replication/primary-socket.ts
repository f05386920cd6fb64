import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { loadTls } from '../base/built-ins.ts';
import { RespiteError } from '../base/errors.ts';
import { monotonicMs } from '../base/timers.ts';
import type { Link } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { outgoingTlsOptions } from '../engine/tls-options.ts';
import { Args, type Word } from '../resp/args.ts';
import { OutputBuffer } from '../resp/output-buffer.ts';
import { encodeRequest } from './feed.ts';
import { ReplicationStats } from './stats.ts';

const MAX_LINE_BYTES = 4096;
/** A primary that reads nothing gets no more acknowledgements than this. */
const MAX_UNSENT_BYTES = 2 ** 20;

export interface Address {
  readonly host: string;
  readonly port: number;
}

const endpoint = (host = '', port = 0): string => `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** One connection to a primary. It reads only as fast as its bytes are asked for. */
export class PrimarySocket {
  readonly closed = new AbortController();
  heardAt = monotonicMs();
  receivedBytes = 0;
  private readonly socket: Socket;
  private readonly chunks: AsyncIterator<Buffer>;
  private readonly output = new OutputBuffer();
  private putBack: Buffer | undefined = undefined;

  constructor(
    private readonly engine: Engine,
    { host, port }: Address,
  ) {
    const { config } = engine;
    this.socket = config.values['tls-replication']
      ? loadTls().connect({ host, port, ...outgoingTlsOptions(config) })
      : connect({ host, port });
    // Whoever reads gets the error.
    this.socket.setNoDelay(true).on('error', () => {});
    this.chunks = this.socket[Symbol.asyncIterator]();
  }

  get endpoints(): Pick<Link, 'transport' | 'address' | 'localAddress'> {
    const { socket } = this;
    return {
      transport: 'encrypted' in socket ? 'tls' : 'tcp',
      address: endpoint(socket.remoteAddress, socket.remotePort),
      localAddress: endpoint(socket.localAddress, socket.localPort),
    };
  }

  async opened(): Promise<void> {
    await once(this.socket, 'encrypted' in this.socket ? 'secureConnect' : 'connect');
  }

  close(reason: string): void {
    const error = new RespiteError(reason);
    this.closed.abort(error);
    this.socket.destroy(error);
  }

  send(...words: Word[]): void {
    if (!this.socket.writable || this.socket.writableLength > MAX_UNSENT_BYTES) return;
    encodeRequest(this.output, Args.from(words));
    this.socket.write(this.output.take());
  }

  /** For a command that is answered in one line. */
  ask(...words: Word[]): Promise<string> {
    this.send(...words);
    return this.readLine();
  }

  /** Some bytes. Rejects once the connection is closed. */
  async read(): Promise<Buffer> {
    const bytes = this.putBack ?? (await this.receive());
    this.putBack = undefined;
    this.closed.signal.throwIfAborted();
    return bytes;
  }

  /** Makes the end of the latest `read` the next one. */
  unread(bytes: Buffer): void {
    if (bytes.length > 0) this.putBack = this.putBack ? Buffer.concat([bytes, this.putBack]) : bytes;
  }

  async readText(length: number): Promise<string> {
    let text = '';
    for await (const bytes of this.take(length)) text += bytes.toString('latin1');
    return text;
  }

  /** The next `length` bytes, as they come. */
  async *take(length: number): AsyncGenerator<Buffer> {
    for (let left = length; left > 0; ) {
      const bytes = await this.read();
      const piece = bytes.subarray(0, Math.min(left, bytes.length));
      this.unread(bytes.subarray(piece.length));
      left -= piece.length;
      yield piece;
    }
  }

  /** Skips the empty lines with which a busy primary keeps the link alive. */
  async readLine(): Promise<string> {
    let line = '';
    while (line.length <= MAX_LINE_BYTES) {
      const bytes = await this.read();
      const end = bytes.indexOf('\n');
      line += bytes.toString('latin1', 0, end < 0 ? bytes.length : end);
      if (end < 0) continue;
      this.unread(bytes.subarray(end + 1));
      line = line.trimEnd();
      if (line !== '' && line.length <= MAX_LINE_BYTES) return line;
    }
    throw new RespiteError(`it sent a line of more than ${MAX_LINE_BYTES} bytes`);
  }

  private async receive(): Promise<Buffer> {
    const { done, value } = await this.chunks.next();
    if (done) throw new RespiteError('it closed the connection');
    this.heardAt = monotonicMs();
    this.receivedBytes += value.length;
    this.engine.service(ReplicationStats).counts.inputBytes += value.length;
    return value;
  }
}
