import type { Socket } from 'node:net';
import { ConfigurationError, messageOf } from '../base/errors.ts';
import { TaskQueue } from '../base/turns.ts';
import { type ParameterName, SettingError } from '../engine/config/config.ts';
import type { Engine } from '../engine/engine.ts';
import type { SessionType } from '../engine/session.ts';
import { LineSession } from '../text/line-session.ts';
import { SizedSession } from '../text/sized-session.ts';
import type { Clients } from './clients.ts';
import { DescriptorReserve } from './descriptors.ts';
import { Listeners } from './listeners.ts';
import { RespSession } from './resp-session.ts';
import { TlsHandshakes } from './tls-handshakes.ts';

/** In the order in which they open. Scripts wait for the main port, or for TLS without one, so those come last. */
const PORT_NAMES = ['http-port', 'line-port', 'sized-port', 'tls-port', 'port'] as const satisfies ParameterName[];
export type PortName = (typeof PORT_NAMES)[number];

const SESSIONS = { resp: RespSession, line: LineSession, sized: SizedSession } satisfies Record<string, SessionType>;

interface OpenPort {
  readonly listeners: Listeners;
  readonly port: number;
  readonly bind: string;
}

/** Keeps a server listening where its configuration says, also when that changes. */
export class Ports {
  private readonly tcp = new Map<PortName, OpenPort>();
  private readonly unix: Listeners;
  private readonly tls: TlsHandshakes;
  private closed = false;
  /** Changes take turns. */
  private readonly changes = new TaskQueue();

  constructor(
    private readonly engine: Engine,
    private readonly clients: Clients,
  ) {
    this.unix = new Listeners(engine);
    this.tls = new TlsHandshakes(engine, (socket) => clients.accept(socket, RespSession));
  }

  /** The system picks those of `freePorts` whose parameter is 0, and the parameter is set to its choice. */
  open(freePorts: readonly PortName[]): Promise<void> {
    const { config } = this.engine;
    return this.inTurn(async () => {
      await this.openUnixSocket();
      for (const name of PORT_NAMES) {
        if (config.values[name] === 0 && !freePorts.includes(name)) continue;
        const port = await this.openPort(name);
        if (port !== config.values[name]) config.set([[name, String(port)]]);
      }
      if (this.all().every(({ count }) => count === 0)) {
        throw new ConfigurationError('nothing to listen on: give a port and an address, or a unixsocket');
      }
      this.tls.followConfig();
      config.onChange(['bind', ...PORT_NAMES], () => {
        config.applying = this.inTurn(() => this.followConfig());
      });
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const listeners of this.all()) listeners.close();
    this.tls.close();
    // A change that is under way may still open something.
    await this.changes.drained();
    for (const listeners of this.all()) listeners.close();
  }

  private all(): Listeners[] {
    return [this.unix, ...Array.from(this.tcp.values(), ({ listeners }) => listeners)];
  }

  private inTurn(change: () => Promise<void>): Promise<void> {
    return this.changes.run(() => (this.closed ? undefined : change()));
  }

  /** Closes first, because the new addresses may overlap the old. */
  private async followConfig(): Promise<void> {
    const { config, logger } = this.engine;
    const { values } = config;
    const bind = config.format('bind');
    const rebound = [...this.tcp.values()].some((open) => open.bind !== bind);
    for (const [name, open] of this.tcp) {
      if (open.port === values[name] && !rebound) continue;
      open.listeners.close();
      this.tcp.delete(name);
    }
    for (const name of PORT_NAMES.filter((each) => values[each] !== 0 && !this.tcp.has(each))) {
      await this.openPort(name).catch((error: unknown) => {
        logger.warning(messageOf(error));
        throw rebound
          ? new SettingError('bind', 'Failed to bind to specified addresses.')
          : new SettingError(name, 'Unable to listen on this port. Check server logs.');
      });
    }
  }

  private async openPort(name: PortName): Promise<number> {
    const { config } = this.engine;
    const bind = config.format('bind');
    if (name === 'tls-port') this.tls.prepare();
    if (name === 'http-port') this.clients.prepareHttp();
    const listeners = new Listeners(this.engine);
    try {
      const port = await listeners.openTcp(config.values[name], (socket) => this.accept(name, socket));
      this.tcp.set(name, { listeners, port, bind });
      return port;
    } catch (error) {
      listeners.close();
      throw error;
    }
  }

  private accept(name: PortName, socket: Socket): void {
    if (name === 'tls-port') this.beginHandshake(socket);
    else if (name === 'http-port') this.clients.http?.accept(socket);
    else if (name === 'port') this.clients.accept(socket, SESSIONS[this.engine.config.values.protocol]);
    else this.clients.accept(socket, name === 'line-port' ? LineSession : SizedSession);
  }

  /** A refusal cannot be explained before the handshake, which may hold the descriptor for seconds. */
  private beginHandshake(socket: Socket): void {
    if (!this.engine.service(DescriptorReserve).isTakenBy(socket)) this.tls.begin(socket);
    else {
      this.engine.stats.connectionsRejected++;
      socket.destroy();
    }
  }

  private async openUnixSocket(): Promise<void> {
    const { config } = this.engine;
    if (config.values.unixsocket === '') return;
    const path = config.resolvePath(config.values.unixsocket);
    await this.unix.openUnix(path, (socket) => this.clients.accept(socket, RespSession, path));
  }
}
