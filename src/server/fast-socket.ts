import { writeSync } from 'node:fs';
import { Socket, type SocketConstructorOpts } from 'node:net';
import { Slice } from '../bytes/slice.ts';

// The only file that reaches past Node's documented socket API. Each shortcut checks for what it needs and falls back.

const READ_BUFFER_BYTES = 64 * 1024;

interface Handle {
  readonly fd?: number;
  readonly useUserBuffer?: unknown;
}

const internalsOf = (socket: Socket): { _handle?: Handle | null } => socket as { _handle?: Handle | null };

/** Reads all of a server's sockets into one buffer, so that a read allocates nothing. */
export class SocketReader {
  private shared: Slice | undefined = undefined;

  /** Takes a paused socket and returns the one to use in its place. A chunk is good only during `receive`. */
  adopt(accepted: Socket, receive: (chunk: Slice) => void): Socket {
    const handle = internalsOf(accepted)._handle;
    if ('encrypted' in accepted || typeof handle?.useUserBuffer !== 'function') {
      return accepted.on('data', (bytes: Buffer) => receive(Slice.from(bytes))).resume();
    }
    this.shared ??= Slice.from(Buffer.allocUnsafeSlow(READ_BUFFER_BYTES));
    const { shared } = this;
    const callback = (length: number): boolean => {
      shared.end = length;
      receive(shared);
      return true;
    };
    // Node offers `onread` only to a socket that is being constructed, so the handle moves to a new one.
    internalsOf(accepted)._handle = null;
    accepted.destroy();
    const options = { handle, allowHalfOpen: true, onread: { buffer: shared.bytes, callback } };
    return new Socket(options as SocketConstructorOpts).resume();
  }
}

/** The descriptor of a plain, open socket on a system that has them, or -1. */
export const descriptorOf = (socket: Socket): number =>
  'encrypted' in socket ? -1 : Math.max(-1, internalsOf(socket)._handle?.fd ?? -1);

/** Sends `length` bytes, and keeps no reference to the buffer. */
export function send(socket: Socket, fd: number, bytes: Buffer, length: number): void {
  const written = fd >= 0 && socket.writableLength === 0 && !socket.destroyed ? writeNow(fd, bytes, length) : 0;
  if (written < length) socket.write(Buffer.from(bytes.subarray(written, length)));
}

/** One system call, without a stream's request object, copy and callback. */
function writeNow(fd: number, bytes: Buffer, length: number): number {
  try {
    return writeSync(fd, bytes, 0, length);
  } catch {
    // The socket is full, or broken. The stream waits out the one and reports the other.
    return 0;
  }
}
