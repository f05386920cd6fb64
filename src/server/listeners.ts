import { once } from 'node:events';
import { chmodSync, lstatSync, unlinkSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type ListenOptions, type Server, type Socket } from 'node:net';
import { RespiteError } from '../base/errors.ts';
import { systemMessageOf } from '../engine/config/system-message.ts';
import type { Engine } from '../engine/engine.ts';
import { hostAndPort } from './endpoints.ts';

const WILDCARDS: Readonly<Record<string, string>> = { '*': '0.0.0.0', '::*': '::' };
/** What an optional address may fail with: this host does not have it. */
const UNAVAILABLE = ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT'];

/** An address could not be listened on. */
export class ListenError extends RespiteError {
  override name = 'ListenError';
  readonly code: string | undefined;

  constructor(where: string, cause: NodeJS.ErrnoException) {
    super(`cannot listen on ${where}: ${systemMessageOf(cause)}`, {
      cause,
    });
    this.code = cause.code;
  }
}

/** Once enabled, the ports that open and the connections that they accept don't keep the process alive. */
export class Background {
  enabled = false;
}

/** The listening sockets of one port, on all its addresses, or of one Unix socket. */
export class Listeners {
  private readonly servers: Server[] = [];

  constructor(private readonly engine: Engine) {}

  /** Listens on every `bind` address. With port 0 the system picks one. Returns the port. */
  async openTcp(wantedPort: number, accept: (socket: Socket) => void): Promise<number> {
    const { bind, 'tcp-backlog': backlog } = this.engine.config.values;
    let port = wantedPort;
    for (const address of bind) {
      const name = address.replace(/^-/, '');
      const host = WILDCARDS[name] ?? name;
      try {
        const server = await this.open({ host, port, backlog, ipv6Only: true }, hostAndPort(host, port), accept);
        port = (server.address() as AddressInfo).port;
      } catch (error) {
        if (!(address.startsWith('-') && error instanceof ListenError && UNAVAILABLE.includes(error.code ?? '')))
          throw error;
      }
    }
    return port;
  }

  async openUnix(path: string, accept: (socket: Socket) => void): Promise<void> {
    if (await isAbandonedSocket(path)) unlinkSync(path);
    await this.open({ path }, path, accept);
    const mode = this.engine.config.values.unixsocketperm;
    if (mode !== 0) chmodSync(path, mode);
  }

  get count(): number {
    return this.servers.length;
  }

  /** Frees the addresses at once. Accepted connections stay. */
  close(): void {
    for (const server of this.servers.splice(0)) server.close();
  }

  private async open(options: ListenOptions, where: string, accept: (socket: Socket) => void): Promise<Server> {
    const server = createServer({ allowHalfOpen: true, pauseOnConnect: true }, accept);
    if (this.engine.service(Background).enabled)
      server.unref().prependListener('connection', (socket) => socket.unref());
    try {
      // Without `exclusive`, servers in the workers of node:cluster would share a port.
      await once(server.listen({ ...options, exclusive: true }), 'listening');
    } catch (error) {
      throw new ListenError(where, error as NodeJS.ErrnoException);
    }
    server.on('error', (error) => this.engine.logger.warning(`Cannot accept a client on ${where}: ${error.message}`));
    this.servers.push(server);
    return server;
  }
}

/** A killed server leaves its socket file behind. Any other file, and a socket in use, must stay. */
async function isAbandonedSocket(path: string): Promise<boolean> {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSocket()) return false;
  const probe = connect(path);
  try {
    await once(probe, 'connect');
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ECONNREFUSED';
  } finally {
    probe.destroy();
  }
}
