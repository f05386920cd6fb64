import { Clock } from '../base/clock.ts';
import { ConfigurationError } from '../base/errors.ts';
import type { Hook } from '../base/hook.ts';
import { Logger } from '../base/logger.ts';
import { Random } from '../base/random.ts';
import { REDIS_VERSION, RESPITE_VERSION } from '../base/version.ts';
import { FAMILIES } from '../commands/index.ts';
import type { Config, ParameterName } from '../engine/config/config.ts';
import { Engine } from '../engine/engine.ts';
import type { SessionType } from '../engine/session.ts';
import { Clients } from './clients.ts';
import { Listeners } from './listeners.ts';
import { RespSession } from './resp-session.ts';

export type PortName = Extract<ParameterName, 'port' | `${string}-port`>;

export interface ServerOptions {
  readonly config: Config;
  readonly clock?: Clock;
  readonly random?: Random;
  /** Silent by default. */
  readonly logger?: Logger;
  /** Ports that the system picks if their parameter is 0. The parameter is then set to the one it picked. */
  readonly freePorts?: readonly PortName[];
}

/** An engine with its listeners and connections, from start to stop. */
export class Server {
  readonly engine: Engine;
  /** Resolves once the server has stopped, for whatever reason. */
  readonly stopped: Promise<void>;
  private readonly clients: Clients;
  private readonly listeners: Listeners;
  private stopping = false;
  private reportStop!: (closing: Promise<void>) => void;

  constructor(private readonly options: ServerOptions) {
    const { config, clock = new Clock(), random = new Random(), logger = new Logger(() => {}) } = options;
    this.engine = new Engine({ config, clock, random, logger, families: FAMILIES, stop: () => void this.stop() });
    this.clients = new Clients(this.engine);
    this.listeners = new Listeners(this.engine);
    this.stopped = new Promise((resolve) => {
      this.reportStop = resolve;
    });
  }

  get port(): number {
    return this.engine.config.values.port;
  }

  /** Leaves nothing open if it fails. */
  async start(): Promise<void> {
    const { logger, upkeep, hooks } = this.engine;
    try {
      await this.listen();
      logger.notice(
        `Respite ${RESPITE_VERSION}, answering as Redis ${REDIS_VERSION}, pid=${process.pid}, port=${this.port}`,
      );
      upkeep.start();
      await runAndWait(hooks.starting);
    } catch (error) {
      await this.stop();
      throw error;
    }
    if (!this.stopping) logger.notice(`Ready to accept connections ${this.port === 0 ? 'unix' : 'tcp'}`);
  }

  /** Stops without saving. `engine.shutdown` is the orderly way. */
  stop(): Promise<void> {
    if (!this.stopping) {
      this.stopping = true;
      this.reportStop(this.close());
    }
    return this.stopped;
  }

  private async listen(): Promise<void> {
    const { unixsocket } = this.engine.config.values;
    await this.openPort('port', RespSession);
    if (unixsocket)
      await this.listeners.openUnix(unixsocket, (socket) => this.clients.accept(socket, RespSession, unixsocket));
    if (this.listeners.count === 0) throw new ConfigurationError('nothing to listen on: give a port or a unixsocket');
  }

  private async openPort(name: PortName, Type: SessionType): Promise<void> {
    const { config } = this.engine;
    const wanted = config.values[name];
    if (wanted === 0 && !this.options.freePorts?.includes(name)) return;
    const port = await this.listeners.openTcp(wanted, (socket) => this.clients.accept(socket, Type));
    if (port !== wanted) config.set([[name, String(port)]]);
  }

  private async close(): Promise<void> {
    this.engine.upkeep.stop();
    const listenersClosed = this.listeners.close();
    this.clients.closeAll();
    await Promise.all([listenersClosed, runAndWait(this.engine.hooks.stopping)]);
  }
}

async function runAndWait(hook: Hook<[waitFor: (work: Promise<void>) => void]>): Promise<void> {
  const pending: Promise<void>[] = [];
  hook.run((work) => pending.push(work));
  await Promise.all(pending);
}
