import { RespiteError } from '../base/errors.ts';
import { Logger } from '../base/logger.ts';
import { Random } from '../base/random.ts';
import { TaskQueue } from '../base/turns.ts';
import { HttpToken } from '../engine/acl/http-token.ts';
import { type ConfigValues, PARAMETER_NAMES, parameterOf, type Setting } from '../engine/config/config.ts';
import type { Engine } from '../engine/engine.ts';
import { sleep } from '../persistence/pauses.ts';
import { Startup } from '../persistence/startup.ts';
import { Clients } from '../server/clients.ts';
import type { MemorySocket } from '../server/memory-socket.ts';
import { type PortName, Server } from '../server/server.ts';
import type { Controls } from './controls.ts';
import { LocalClient } from './local-client.ts';
import { configOf, type TestOptions } from './options.ts';
import type { SeedFile } from './seed-file.ts';
import * as lazySeedFile from './seed-file.ts';
import * as lazySnapshots from './snapshots.ts';
import type { Caller } from './types.ts';

export const EMBEDDED_DEFAULTS: readonly Setting[] = [
  ['bind', '127.0.0.1'],
  ['port', '0'],
  ['save', ''],
  ['active-expire-mode', 'exact'],
];

/** Only with one of these does a server look for data files. */
const FILE_PARAMETERS = ['dir', 'dbfilename', 'save', 'appendonly'];

const asksForFiles = ([name, text]: Setting): boolean => FILE_PARAMETERS.includes(name) && !['', 'no'].includes(text);

export interface NodeOptions extends Pick<TestOptions, 'seed' | 'log'> {
  readonly controls: Controls;
  readonly settings: readonly Setting[];
  /** Picked at the first start if their parameter is 0, and kept from then on. */
  readonly freePorts: readonly PortName[];
  /** The path of the data that it gets when it starts empty, and at each reset. */
  readonly seedFile?: string;
  /** Opens no port. Clients come through `connectInMemory`. */
  readonly inMemory?: boolean;
  /** Runs for each new engine before it listens, so again at every restart. */
  prepare?(engine: Engine): void;
}

/** One server inside this process, through all its restarts. */
export class EmbeddedNode {
  readonly caller: Caller = {
    call: (command, ...args) => this.client.call([command, ...args], (bytes) => bytes.toString()),
    callBuffer: (command, ...args) => this.client.call([command, ...args], (bytes) => bytes),
  };
  private settings: readonly Setting[];
  private readonly seedFile: SeedFile | undefined;
  private server!: Server;
  private client!: LocalClient;
  private valuesAtStart!: ConfigValues;
  /** Starts and stops take turns. */
  private readonly changes = new TaskQueue();

  private constructor(private readonly options: NodeOptions) {
    this.settings = [...EMBEDDED_DEFAULTS, ...options.settings];
    this.seedFile = options.seedFile === undefined ? undefined : new lazySeedFile.SeedFile(options.seedFile);
  }

  static async start(options: NodeOptions): Promise<EmbeddedNode> {
    const { node, open } = EmbeddedNode.create(options);
    await open();
    return node;
  }

  /** The node has its engine at once, and listens only after `open`. */
  static create(options: NodeOptions): { node: EmbeddedNode; open(): Promise<void> } {
    const node = new EmbeddedNode(options);
    const server = node.createServer(undefined);
    node.server = server;
    return { node, open: () => node.open(server, node.seedFile) };
  }

  /** Another one after each restart. */
  get engine(): Engine {
    return this.server.engine;
  }

  /** Returns false if the server has stopped. */
  connectInMemory(socket: MemorySocket): boolean {
    if (this.server.running) this.server.connectInMemory(socket);
    return this.server.running;
  }

  stop(): Promise<void> {
    return this.changes.run(() => this.server.stop());
  }

  restart(keepData: boolean): Promise<void> {
    return this.changes.run(async () => {
      await this.server.stop();
      const server = this.createServer(keepData ? lazySnapshots.snapshotOf(this.engine) : undefined);
      server.engine.service(HttpToken).madeUp = this.engine.service(HttpToken).madeUp;
      await this.open(server, keepData ? undefined : this.seedFile);
    });
  }

  snapshot(): Promise<Buffer> {
    return this.betweenCommands(lazySnapshots.snapshotOf);
  }

  restore(snapshot: Uint8Array): Promise<void> {
    return this.betweenCommands((engine) => {
      lazySnapshots.checkRestorable(engine);
      lazySnapshots.loadSnapshot(engine, snapshot);
    });
  }

  /** Times out all blocked commands, and runs the requests that have arrived behind them or behind a fault. */
  endWaits(): void {
    if (!this.server.running) return;
    const { connections, http } = this.engine.service(Clients);
    for (const connection of connections) connection.endWaits();
    http?.endWaits();
    this.client.endWaits();
  }

  /** Puts back the data, the parameters, the counters and the seed. The controls are their owner's to reset. */
  async reset(): Promise<void> {
    const { engine } = this;
    if (this.server.running) {
      this.client.close();
      this.client = new LocalClient(engine);
      await this.resetParameters();
    }
    engine.random.reseed(this.options.seed);
    // A replica's data is its primary's.
    if (!engine.config.values.replicaof) {
      await this.caller.call('FLUSHALL');
      await this.caller.call('FUNCTION', 'FLUSH');
      await this.seedFile?.applyTo(engine);
    }
    engine.resetStats();
  }

  /** Waits for a script that has paused. */
  private async betweenCommands<Result>(work: (engine: Engine) => Result): Promise<Result> {
    while (this.server.running && !this.engine.executor.idle) await sleep(1, undefined);
    if (!this.server.running) throw new RespiteError('the server has stopped');
    return work(this.engine);
  }

  private async resetParameters(): Promise<void> {
    const { config } = this.engine;
    // A cluster decides the roles of its nodes.
    const names = PARAMETER_NAMES.filter((name) => name !== 'replicaof' || !config.values['cluster-enabled']);
    const changed = names.filter((name) => config.values[name] !== this.valuesAtStart[name]);
    if (changed.length === 0) return;
    config.set(changed.map((name) => [name, parameterOf(name).syntax.format(this.valuesAtStart[name])]));
    await config.applying;
  }

  private createServer(data: Buffer | undefined): Server {
    const { controls, seed, log, freePorts, inMemory, prepare } = this.options;
    const config = configOf(this.settings);
    const logger = log && new Logger((line) => log(line.trimEnd()));
    const random = new Random(seed);
    const server = Server.create({ config, clock: controls.clock, random, logger, freePorts, inMemory });
    const { engine } = server;
    const client = new LocalClient(engine);
    engine.hooks.stopping.add(() => this.client.close());
    controls.attach(engine);
    engine.service(Startup).register({
      applies: () => data !== undefined || !this.options.settings.some(asksForFiles),
      load: async () => data && lazySnapshots.loadSnapshot(engine, data),
    });
    this.client = client;
    prepare?.(engine);
    return server;
  }

  private async open(server: Server, seedFile: SeedFile | undefined): Promise<void> {
    const { config } = server.engine;
    await server.start();
    this.server = server;
    this.valuesAtStart = config.values;
    const picked = this.options.freePorts.map((name): Setting => [name, config.format(name)]);
    this.settings = [...EMBEDDED_DEFAULTS, ...this.options.settings, ...picked];
    if (seedFile) await this.seedIfEmpty(seedFile);
  }

  /** Data that the server has persisted already holds the seed, or what has become of it. */
  private async seedIfEmpty(seedFile: SeedFile): Promise<void> {
    const { engine } = this;
    if (engine.keyspace.databases.some((db) => db.size > 0)) return;
    try {
      await seedFile.applyTo(engine);
      engine.resetStats();
    } catch (error) {
      await this.discardSeed();
      throw error;
    }
  }

  /** Half a seed in an append-only file would pass for the whole at the next start. */
  private async discardSeed(): Promise<void> {
    if (this.engine.config.values.appendonly) await this.caller.call('FLUSHALL').catch(() => {});
    await this.server.stop();
  }
}
