import type { Socket } from 'node:net';
import type { Server, TLSSocket } from 'node:tls';
import { loadTls } from '../base/built-ins.ts';
import { ConfigurationError, messageOf } from '../base/errors.ts';
import { type ParameterName, SettingError } from '../engine/config/config.ts';
import type { Engine } from '../engine/engine.ts';
import { incomingTlsOptions } from '../engine/tls-options.ts';
import { hostAndPort } from './endpoints.ts';

const HANDSHAKE_MS = 10_000;

/** Node does not tell which plain socket a secure one came from, but they have the same ends. */
const endsOf = (socket: Socket): string =>
  `${hostAndPort(socket.remoteAddress, socket.remotePort)} ${hostAndPort(socket.localAddress, socket.localPort)}`;

/** OpenSSL's own message has codes, source paths and a line break. */
const reasonOf = (error: unknown): string => (error as { reason?: string }).reason ?? messageOf(error);

/** Turns the sockets of `tls-port` into secure ones, with the certificates that are configured at the time. */
export class TlsHandshakes {
  /** It never listens: it is handed its sockets. */
  private server: Server | undefined = undefined;
  private readonly pending = new Map<string, { readonly socket: Socket; readonly cancelAlarm: () => void }>();

  constructor(
    private readonly engine: Engine,
    private readonly accept: (socket: Socket) => void,
  ) {}

  /** Reads the certificates, unless that has been done. */
  prepare(): void {
    this.server ??= this.createServer();
  }

  /** From now on, setting any `tls-` parameter reads the files again, and a fault refuses the change. */
  followConfig(): void {
    const { config } = this.engine;
    let inForce = config.values;
    config.changed.add((names) => {
      const changed = names.find((name) => name.startsWith('tls-'));
      // The way back from a refused change must not fail on the same files.
      if (changed && config.values !== inForce) this.reload(changed);
      inForce = config.values;
    });
  }

  begin(socket: Socket): void {
    const { clock, config } = this.engine;
    if (!this.server || !socket.remoteAddress || this.pending.size >= config.values.maxclients) {
      this.engine.stats.connectionsRejected++;
      return void socket.destroy();
    }
    const ends = endsOf(socket);
    this.forget(ends);
    this.pending.set(ends, { socket, cancelAlarm: clock.at(clock.now() + HANDSHAKE_MS, () => socket.destroy()) });
    socket.once('close', () => this.pending.get(ends)?.socket === socket && this.forget(ends));
    // A peer that hangs up before the handshake ends has nothing to wait for.
    socket.allowHalfOpen = false;
    this.server.emit('connection', socket);
  }

  /** Ends the handshakes that are under way. */
  close(): void {
    for (const [ends, { socket }] of this.pending) {
      this.forget(ends);
      socket.destroy();
    }
  }

  private reload(changed: ParameterName): void {
    const { config, logger } = this.engine;
    try {
      this.server = config.values['tls-port'] === 0 ? undefined : this.createServer();
    } catch (error) {
      logger.warning(messageOf(error));
      throw new SettingError(changed, 'Unable to update TLS configuration. Check server logs.');
    }
  }

  private createServer(): Server {
    const options = incomingTlsOptions(this.engine.config);
    try {
      return loadTls()
        .createServer(options, (socket) => this.finish(socket))
        .on('tlsClientError', (error, socket) => this.turnAway(socket, reasonOf(error)));
    } catch (cause) {
      throw new ConfigurationError(`cannot use the TLS certificate, key or ciphers: ${reasonOf(cause)}`, { cause });
    }
  }

  private finish(socket: TLSSocket): void {
    if (!this.forget(endsOf(socket))) return void socket.destroy();
    if (!socket.authorized && socket.getPeerX509Certificate())
      return this.turnAway(socket, `${socket.authorizationError}`);
    socket.allowHalfOpen = true;
    this.accept(socket);
  }

  private turnAway(socket: TLSSocket, reason: string): void {
    this.engine.logger.verbose(`A TLS handshake failed: ${socket.authorizationError ?? reason}`);
    socket.destroy();
  }

  private forget(ends: string): boolean {
    this.pending.get(ends)?.cancelAlarm();
    return this.pending.delete(ends);
  }
}
