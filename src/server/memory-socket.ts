import { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { nextTurn, soon } from '../base/timers.ts';

// A connection inside one process, as two objects with the part of `net.Socket` that a Redis client and our own
// connections use. Node's streams would do, but they move on `process.nextTick`, which fake timers stop, and they cost
// more than the command does.
//
// The server reads a request while the client writes it, so commands run in the order of their calls. The client reads
// its replies in a microtask, so its code never runs in the middle of the server's.

/** Microtasks keep timers and I/O waiting. After this many reads in a row, a client lets the event loop turn. */
const MOST_READS_A_TURN = 256;

/** What arrives at a socket: bytes, the end of the peer's output, or the peer's closing. */
type Arrival = Buffer | 'end' | 'close';

/** The server's end of a connection in memory, and the base of the client's. */
export class MemorySocket extends EventEmitter {
  readonly remoteAddress = '127.0.0.1';
  readonly localAddress = '127.0.0.1';
  readonly writableNeedDrain = false;
  writableEnded = false;
  destroyed = false;
  protected peer: MemorySocket | undefined = undefined;
  /** Bytes that have arrived and are not yet read. */
  protected unreadBytes = 0;

  constructor(
    readonly localPort: number,
    readonly remotePort: number,
  ) {
    super();
  }

  get writable(): boolean {
    return !this.writableEnded && !this.destroyed;
  }

  /** What the peer has not read yet counts toward `client-output-buffer-limit`. */
  get writableLength(): number {
    return this.peer?.unreadBytes ?? 0;
  }

  /** For code that is typed for a real socket. */
  asSocket(): Socket {
    return this as EventEmitter as Socket;
  }

  pairWith(peer: MemorySocket): void {
    this.peer = peer;
    peer.peer = this;
  }

  /** Keeps the buffer, unless it is given `done`: that caller wants its bytes back. */
  write(data: Buffer | string, done?: () => void): boolean {
    if (this.writable) this.peer?.arrive(typeof data === 'string' || done ? Buffer.from(data) : data);
    if (done) soon(done);
    return true;
  }

  end(done?: () => void): this {
    const wasWritable = this.writable;
    this.writableEnded = true;
    if (wasWritable) this.peer?.arrive('end');
    if (done) soon(done);
    return this;
  }

  destroy(error?: Error): this {
    if (this.destroyed) return this;
    this.destroyed = true;
    soon(() => {
      this.peer?.arrive('close');
      if (error && this.listenerCount('error') > 0) this.emit('error', error);
      this.emit('close', error !== undefined);
    });
    return this;
  }

  // These tune a real socket, and have nothing to do here.
  readonly resume = (): this => this;
  readonly setNoDelay = this.resume;
  readonly setKeepAlive = this.resume;
  readonly setTimeout = this.resume;
  readonly ref = this.resume;
  readonly unref = this.resume;

  protected arrive(arrival: Arrival): void {
    if (this.destroyed) return;
    if (arrival === 'close') this.destroy();
    else if (arrival === 'end') this.emit('end');
    else this.emit('data', arrival);
  }
}

/** The client's end of a connection in memory. */
export class MemoryClientSocket extends MemorySocket {
  /** True until the listeners of `connect` have run. */
  connecting = true;
  private arrivals: Arrival[] = [];
  private readsThisTurn = 0;

  /** Tells the client that the connection is made. A client that asked for TLS waits for the second event. */
  announce(): void {
    this.emit('connect');
    this.emit('secureConnect');
    this.connecting = false;
  }

  protected override arrive(arrival: Arrival): void {
    if (typeof arrival === 'object') this.unreadBytes += arrival.length;
    if (this.arrivals.push(arrival) > 1) return;
    if (this.readsThisTurn++ === 0) void nextTurn().then(this.beginTurn);
    if (this.readsThisTurn <= MOST_READS_A_TURN) soon(this.read);
  }

  private readonly beginTurn = (): void => {
    this.readsThisTurn = 0;
    this.read();
  };

  private readonly read = (): void => {
    const { arrivals, unreadBytes } = this;
    this.arrivals = [];
    this.unreadBytes = 0;
    for (let i = 0; i < arrivals.length; i++) super.arrive(arrivals[i]);
    // Like a real client's socket, it is never left half open.
    if (arrivals.includes('end')) this.destroy();
    if (unreadBytes > 0) this.peer?.emit('drain');
  };
}
