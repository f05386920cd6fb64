import type { Socket } from 'node:net';
import { nextTurn, soon } from '../../base/timers.ts';
import { MemoryClientSocket } from '../../server/memory-socket.ts';
import { AbstractConnector } from './real.ts';
import { type Address, sharedAt } from './servers.ts';

/** The ports that systems give to outgoing connections. */
const FIRST_CLIENT_PORT = 49152;
const CLIENT_PORTS = 16384;

/** ioredis's `Connector` option: it connects to the server in memory that has the client's address. */
export class MemoryConnector extends AbstractConnector {
  private socket: MemoryClientSocket | undefined = undefined;

  constructor(private readonly address: Address) {
    super(0);
  }

  async connect(): Promise<Socket> {
    const shared = sharedAt(this.address);
    const clientPort = FIRST_CLIENT_PORT + (shared.connections++ % CLIENT_PORTS);
    const socket = new MemoryClientSocket(clientPort, shared.server.view.port);
    this.socket = socket;
    // By then the client has given the server its `data`, and ioredis listens to the socket.
    soon(() => void shared.server.connect(socket));
    return socket.asSocket();
  }

  /** Replies that are on their way still arrive. ioredis's own way would wait for them on a timer, which may be a fake. */
  override disconnect(): void {
    const { socket } = this;
    socket?.end();
    void nextTurn().then(() => socket?.destroy());
  }
}
