import type { Socket } from 'node:net';
import { ConnectionFailure, reasonOf } from './failure.ts';
import type { Reply, Words } from './reply.ts';
import { ReplyReader } from './reply-reader.ts';

const CLOSED = 'Server closed the connection';

/** Replies are taken one at a time. The socket is read only while one is wanted, which bounds those that wait. */
export class Connection {
  private replies: Reply[] = [];
  private taken = 0;
  private failure: ConnectionFailure | undefined = undefined;
  private wake = (): void => {};

  constructor(private readonly socket: Socket) {
    const reader = new ReplyReader((reply) => this.replies.push(reply));
    socket.on('data', (chunk: Buffer) => {
      if (this.hasReply) socket.pause();
      try {
        reader.feed(chunk);
      } catch (error) {
        this.close(reasonOf(error));
      }
      this.wake();
    });
    // Whether a closed connection ends or is reset depends only on what was under way at that moment.
    socket.on('error', (error: NodeJS.ErrnoException) =>
      this.close(error.code === 'ECONNRESET' || error.code === 'EPIPE' ? CLOSED : reasonOf(error)),
    );
    socket.on('close', () => this.close(CLOSED));
  }

  get hasReply(): boolean {
    return this.taken < this.replies.length;
  }

  send(words: Words): void {
    const parts = [`*${words.length}\r\n`, ...words.flatMap((word) => [`$${word.length}\r\n`, word, '\r\n'])];
    this.socket.write(Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1'))));
  }

  /** Resolves once the bytes have left, or cannot. */
  write(bytes: Buffer): Promise<void> {
    return new Promise((resolve) => this.socket.write(bytes, () => resolve()));
  }

  /** Waits for a reply, and returns false if the signal comes first. Throws once no reply can come. */
  async arrival(signal?: AbortSignal): Promise<boolean> {
    while (!this.hasReply && !signal?.aborted) {
      if (this.failure) throw this.failure;
      this.socket.resume();
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        signal?.addEventListener('abort', this.wake);
      });
      signal?.removeEventListener('abort', this.wake);
    }
    return !signal?.aborted;
  }

  async next(): Promise<Reply> {
    await this.arrival();
    const reply = this.replies[this.taken++];
    if (!this.hasReply) [this.replies, this.taken] = [[], 0];
    return reply;
  }

  close(reason = 'The connection was closed'): void {
    this.failure ??= new ConnectionFailure(`Error: ${reason}`);
    this.socket.destroy();
    this.wake();
  }
}
