import { once } from 'node:events';
import { connect } from 'node:net';
import Parser from 'redis-parser';

export function encodeRequest(words) {
  const buffers = words.map((word) => (Buffer.isBuffer(word) ? word : Buffer.from(String(word), 'latin1')));
  return Buffer.concat([
    Buffer.from(`*${buffers.length}\r\n`),
    ...buffers.flatMap((buffer) => [Buffer.from(`$${buffer.length}\r\n`), buffer, Buffer.from('\r\n')]),
  ]);
}

function plain(reply) {
  if (Array.isArray(reply)) return reply.map(plain);
  if (reply instanceof Error) return { error: reply.message };
  return Buffer.isBuffer(reply) ? reply.toString('latin1') : reply;
}

/** A RESP2 client that sends nothing of its own accord. Strings are latin1, and an error reply is `{ error }`. */
export class TestClient {
  replies = [];
  waiting = [];

  static async connect(options) {
    const socket = connect(typeof options === 'number' ? { host: '127.0.0.1', port: options } : options);
    await once(socket, 'connect');
    return new TestClient(socket);
  }

  constructor(socket) {
    this.socket = socket.setNoDelay(true);
    const deliver = (reply) =>
      this.waiting.length ? this.waiting.shift()(plain(reply)) : this.replies.push(plain(reply));
    const parser = new Parser({ returnBuffers: true, returnReply: deliver, returnError: deliver });
    socket.on('data', (bytes) => parser.execute(bytes)).on('error', () => {});
    this.closed = new Promise((resolve) => socket.on('close', resolve));
    this.closed.then(() => {
      for (const resolve of this.waiting.splice(0)) resolve({ closed: true });
    });
  }

  send(...words) {
    this.socket.write(encodeRequest(words));
  }

  /** The next reply or message, or `{ closed: true }`. */
  read() {
    if (this.replies.length) return Promise.resolve(this.replies.shift());
    return this.socket.closed
      ? Promise.resolve({ closed: true })
      : new Promise((resolve) => this.waiting.push(resolve));
  }

  call(...words) {
    this.send(...words);
    return this.read();
  }

  close() {
    this.socket.destroy();
    return this.closed;
  }
}
