import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { loadHttp } from '../base/built-ins.ts';
import { clearInterval, monotonicMs, setImmediate, setInterval } from '../base/timers.ts';
import { AccessControl } from '../engine/acl/access-control.ts';
import { HttpConnection, type Port } from './connection.ts';
import { Guard } from './guard.ts';
import type { HttpHost, HttpService } from './host.ts';
import { MAX_HEADER_BYTES } from './limits.ts';
import { badRequest, Refusal } from './refusal.ts';

const INSPECTION_MS = 250;

const refusalOf = ({ code }: NodeJS.ErrnoException): Refusal =>
  code === 'HPE_HEADER_OVERFLOW'
    ? new Refusal(
        431,
        `ERR the URL and the headers may have ${MAX_HEADER_BYTES} bytes: send long arguments in the body`,
      )
    : badRequest('this port speaks HTTP/1.1, and the request is malformed');

/** Node parses the requests. It listens nowhere itself, so its timeouts do not run, and each connection keeps its own. */
class HttpPort implements HttpService, Port {
  readonly guard: Guard;
  syncToken = 0;
  readonly streams = new Set<HttpConnection>();
  readonly strangers = new Set<HttpConnection>();
  private readonly connections = new Map<Duplex, HttpConnection>();
  private readonly parser: Server;
  private inspection: NodeJS.Timeout | undefined = undefined;

  constructor(readonly host: HttpHost) {
    this.guard = new Guard(host.engine);
    this.parser = loadHttp().createServer({ maxHeaderSize: MAX_HEADER_BYTES, insecureHTTPParser: false });
    this.parser.keepAliveTimeout = 0;
  }

  open(): this {
    const receive = (request: IncomingMessage, response: ServerResponse): void =>
      this.connections.get(request.socket)?.receive(request, response);
    this.parser.on('request', receive);
    // Node would otherwise invite the body of a request that has no token.
    this.parser.on('checkContinue', receive);
    this.parser.on('clientError', (error, socket) => this.connections.get(socket)?.refuseUnread(refusalOf(error)));
    // The immediate lets what has arrived be read first, however long the process stood still.
    this.inspection = setInterval(() => setImmediate(() => this.inspect()), INSPECTION_MS).unref();
    this.host.engine.service(AccessControl).users.changed.add(() => this.guard.isOpen || this.dismissClients());
    return this;
  }

  accept(socket: Socket): void {
    const { engine } = this.host;
    if (this.host.lacksDescriptorFor(socket)) {
      engine.stats.connectionsRejected++;
      return void socket.destroy();
    }
    // The oldest goes, so that those who only hold connections open cannot keep a client with the token out.
    if (this.strangers.size >= engine.config.values.maxclients) this.strangers.values().next().value?.close();
    const keepAlive = engine.config.values['tcp-keepalive'];
    socket.setNoDelay(true).setKeepAlive(keepAlive > 0, keepAlive * 1000);
    this.connections.set(socket, new HttpConnection(this, socket));
    socket.on('close', () => this.connections.delete(socket));
    this.parser.emit('connection', socket);
    socket.resume();
  }

  endWaits(): void {
    for (const { rest } of this.connections.values()) rest?.endWaits();
  }

  close(): void {
    clearInterval(this.inspection);
    for (const connection of this.connections.values()) connection.close();
  }

  private inspect(): void {
    const now = monotonicMs();
    for (const connection of this.connections.values()) connection.inspect(now);
  }

  /** The token has lost its right, and so have the streams and the requests that it has begun. */
  private dismissClients(): void {
    const { executor } = this.host.engine;
    for (const { rest } of this.connections.values()) {
      if (rest && rest.client === executor.client) rest.closeAfterReply();
      else rest?.close();
    }
  }
}

/** The only way into this folder. Throws a ConfigurationError if the token could serve no request. */
export const serveHttp = (host: HttpHost): HttpService => new HttpPort(host).open();
