import type { Socket } from 'node:net';
import { monotonicMs, setImmediate, setTimeout } from '../../base/timers.ts';
import type { FileServer } from '../file-server.ts';

// node:test and Mocha end when nothing keeps Node's event loop alive, and an open client would do so for ever. Closing
// the clients after the last test is unsafe, as node:test cannot tell that a test was the last. So the clients' sockets
// never keep the loop alive, and one timer does so in their place while anyone may be waiting for them.

const CHECK_EVERY_MS = 25;
/** How long a request keeps the process alive once the tests are over. One such as `BLPOP q 0` gets no reply. */
const LAST_PATIENCE_MS = 500;

interface Request {
  readonly sentAt: number;
  /** The socket's `bytesRead` when it was sent. */
  readonly bytesRead: number;
}

export class KeepAlive {
  private readonly latestRequests = new WeakMap<Socket, Request>();
  private holds = 0;
  private patienceMs = Infinity;
  private watching = false;
  private bytesAtLastCheck = 0;

  private constructor(private readonly file: FileServer) {}

  /** Takes over each socket that is redirected to the file's server from now on. */
  static watching(file: FileServer): KeepAlive {
    const keepAlive = new KeepAlive(file);
    file.redirect.connecting.add((socket) => keepAlive.adopt(socket));
    return keepAlive;
  }

  /** Keeps the process alive, while it has a client, until the function that this returns is called. */
  hold(): () => void {
    this.holds++;
    this.followHolds();
    return () => {
      this.holds--;
      this.followHolds();
    };
  }

  /** No more tests are known to come. */
  finish(): void {
    this.patienceMs = LAST_PATIENCE_MS;
    this.followHolds();
  }

  /** The server has a timer for each blocked command, which must not outlast the tests either. */
  private followHolds(): void {
    this.file.clock.keepProcessAlive(this.holds > 0 || this.patienceMs === Infinity);
    this.watch();
  }

  private adopt(socket: Socket): void {
    const write = socket.write as (...args: unknown[]) => boolean;
    socket.unref().write = (...args: unknown[]) => {
      this.noteRequest(socket);
      return write.apply(socket, args);
    };
    socket.once('connect', () => socket.bytesWritten === 0 && this.latestRequests.delete(socket));
    this.noteRequest(socket);
  }

  private noteRequest(socket: Socket): void {
    this.latestRequests.set(socket, { sentAt: monotonicMs(), bytesRead: socket.bytesRead });
    this.watch();
  }

  private watch(): void {
    if (this.watching) return;
    this.watching = true;
    // The immediate lets what has arrived be read first, however late the timer is.
    setTimeout(() => setImmediate(() => this.check()), CHECK_EVERY_MS);
  }

  private check(): void {
    const sockets = [...this.file.redirect.sockets];
    const bytes = sockets.reduce((sum, socket) => sum + socket.bytesRead, 0);
    const receiving = bytes !== this.bytesAtLastCheck && this.patienceMs === Infinity;
    this.bytesAtLastCheck = bytes;
    this.watching = false;
    if (receiving || sockets.some((socket) => this.holds > 0 || this.awaitsReply(socket))) this.watch();
  }

  private awaitsReply(socket: Socket): boolean {
    const request = this.latestRequests.get(socket);
    return request?.bytesRead === socket.bytesRead && monotonicMs() - request.sentAt < this.patienceMs;
  }
}
