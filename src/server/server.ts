import { Clock } from '../base/clock.ts';
import type { Hook } from '../base/hook.ts';
import { Logger } from '../base/logger.ts';
import { Random } from '../base/random.ts';
import { RESPITE_VERSION } from '../base/version.ts';
import { CONTROL_FOLDER, FOLDERS } from '../commands/folders.ts';
import { MODULES } from '../commands/modules.ts';
import type { Config } from '../engine/config/config.ts';
import { type CommandFamily, folderOf } from '../engine/definition.ts';
import { Engine } from '../engine/engine.ts';
import { VALUE_TYPES } from '../types/index.ts';
import type { ValueType } from '../types/value-type.ts';
import { Clients } from './clients.ts';
import { DescriptorReserve } from './descriptors.ts';
import { FEATURES } from './features.ts';
import type { MemorySocket } from './memory-socket.ts';
import { type PortName, Ports } from './ports.ts';
import { RespSession } from './resp-session.ts';

export type { PortName };

export interface ServerOptions {
  readonly config: Config;
  readonly clock?: Clock;
  readonly random?: Random;
  /** Silent by default. */
  readonly logger?: Logger;
  /** Ports that the system picks if their parameter is 0. The parameter is then set to the one it picked. */
  readonly freePorts?: readonly PortName[];
  /** Opens no port, whatever the parameters say. Clients come through `connectInMemory`. */
  readonly inMemory?: boolean;
  /** Types and commands beside the built-in ones. */
  readonly extension?: { readonly types: readonly ValueType[]; readonly families: readonly CommandFamily[] };
}

/** An engine with its listeners and connections, from start to stop. */
export class Server {
  /** Resolves once the server has stopped, for whatever reason. */
  readonly stopped: Promise<void>;
  private readonly clients: Clients;
  private readonly ports: Ports;
  private stopping = false;
  private reportStop!: (closing: Promise<void>) => void;

  private constructor(
    readonly engine: Engine,
    private readonly options: Pick<ServerOptions, 'freePorts' | 'inMemory'>,
  ) {
    this.clients = engine.service(Clients);
    this.clients.outbox.prompt = options.inMemory ?? false;
    this.ports = new Ports(engine, this.clients);
    this.stopped = new Promise((resolve) => {
      this.reportStop = resolve;
    });
  }

  /** A server with all its features installed. It opens nothing until `start`. */
  static create(options: ServerOptions): Server {
    const { config, clock = new Clock(), random = new Random(), logger = new Logger() } = options;
    const control = config.values['enable-control-command'] === 'no' ? [] : [CONTROL_FOLDER];
    const folders = [...FOLDERS, ...control, folderOf(options.extension?.families ?? [])];
    const types = [...VALUE_TYPES, ...(options.extension?.types ?? [])];
    const engine = new Engine({
      config,
      clock,
      random,
      logger,
      types,
      folders,
      modules: MODULES,
      stop: () => void server.stop(),
    });
    const server: Server = new Server(engine, options);
    for (const install of FEATURES) install(engine);
    return server;
  }

  get port(): number {
    return this.engine.config.values.port;
  }

  get running(): boolean {
    return !this.stopping;
  }

  /** Leaves nothing open if it fails. */
  async start(): Promise<void> {
    const { logger, upkeep, hooks } = this.engine;
    try {
      if (!this.options.inMemory) await this.listen();
      logger.notice(
        `Respite ${RESPITE_VERSION}, answering as ${this.engine.dialect.title}, pid=${process.pid}, port=${this.port}`,
      );
      upkeep.start();
      this.followClock();
      await runAndWait(hooks.starting);
    } catch (error) {
      await this.stop();
      throw error;
    }
    if (!this.stopping) logger.notice(`Ready to accept connections ${this.mainTransport}`);
  }

  /** Takes the server's end of a pair of sockets in memory, and serves it like any other connection. */
  connectInMemory(socket: MemorySocket): void {
    this.clients.accept(socket.asSocket(), RespSession);
  }

  /** Stops without saving. `engine.shutdown` is the orderly way. */
  stop(): Promise<void> {
    if (!this.stopping) {
      this.stopping = true;
      this.reportStop(this.close());
    }
    return this.stopped;
  }

  private listen(): Promise<void> {
    this.engine.service(DescriptorReserve).install();
    return this.ports.open(this.options.freePorts ?? []);
  }

  private get mainTransport(): string {
    if (this.options.inMemory) return 'in memory';
    if (this.port !== 0) return 'tcp';
    return this.engine.config.values['tls-port'] === 0 ? 'unix' : 'tls';
  }

  /** What a jump of the clock makes due expires at once, not at the next tick. */
  private followClock(): void {
    const { clock, executor, upkeep, hooks } = this.engine;
    hooks.stopping.add(clock.jumped.add(() => executor.idle && upkeep.expireAll()));
  }

  private async close(): Promise<void> {
    this.engine.upkeep.stop();
    const portsClosed = this.ports.close();
    this.clients.closeAll();
    await Promise.all([portsClosed, runAndWait(this.engine.hooks.stopping)]);
  }
}

async function runAndWait(hook: Hook<[waitFor: (work: Promise<void>) => void]>): Promise<void> {
  const pending: Promise<void>[] = [];
  hook.run((work) => pending.push(work));
  await Promise.all(pending);
}
