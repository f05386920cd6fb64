import type { Clock } from '../base/clock.ts';
import type { Logger } from '../base/logger.ts';
import type { Random } from '../base/random.ts';
import { BufferPool } from '../bytes/buffer-pool.ts';
import type { Reply } from '../resp/reply.ts';
import { Keyspace } from '../store/keyspace.ts';
import { type ExpiryMode, KeyspaceStats } from '../store/store-state.ts';
import { TypeRegistry } from '../types/type-registry.ts';
import type { ValueType } from '../types/value-type.ts';
import { Blocking } from './blocking.ts';
import { Client, type Link } from './client.ts';
import { CommandStats } from './command.ts';
import { CommandTable } from './command-table.ts';
import type { Config } from './config/config.ts';
import type { CommandFolder } from './definition.ts';
import type { Dialect } from './dialects/dialect.ts';
import { dialectOf } from './dialects/releases.ts';
import { Executor } from './executor.ts';
import { Gates } from './gates.ts';
import { HeapGuard } from './heap-guard.ts';
import { EngineHooks, type ShutdownRequest } from './hooks.ts';
import { Info } from './info.ts';
import { isModuleEnabled, type Module, type ModuleContent, Modules } from './modules.ts';
import { Stats } from './stats.ts';
import { applyStoreSettings, typeLimitsOf } from './store-settings.ts';
import { Upkeep } from './upkeep.ts';
import { WriteLog } from './write-log.ts';

declare module './forward-declarations.ts' {
  interface ForwardDeclarations {
    engine: Engine;
  }
}

/** Offsets into a buffer are 31-bit integers, and a request needs room to grow in. */
const LONGEST_STRING = 2 ** 30;

export interface EngineOptions {
  readonly config: Config;
  readonly clock: Clock;
  readonly random: Random;
  readonly logger: Logger;
  readonly types: readonly ValueType[];
  readonly folders: readonly CommandFolder[];
  /** All that there are. The `modules` parameter chooses among them. */
  readonly modules: readonly Module[];
  /** Stops the server around the engine. */
  stop(): void;
}

/** A feature's state on one server. */
export type Service<Instance> = new (engine: Engine) => Instance;

/** One server without its sockets: its data, its clients, and the parts that run commands for them. */
export class Engine {
  readonly config: Config;
  readonly clock: Clock;
  readonly random: Random;
  readonly logger: Logger;
  readonly dialect: Dialect;
  readonly modules: Modules;
  readonly types: TypeRegistry;
  readonly keyspace: Keyspace;
  readonly commands: CommandTable;
  readonly log: WriteLog;
  readonly heap: HeapGuard;
  readonly hooks = new EngineHooks();
  readonly gates = new Gates();
  readonly info = new Info();
  readonly executor: Executor = new Executor(this);
  readonly blocking: Blocking = new Blocking(this);
  readonly upkeep: Upkeep;
  /** Connected clients by id, oldest first. */
  readonly clients = new Map<number, Client>();
  stats = new Stats();
  /** Whether the default user has a password. Without one, protected mode turns strangers away. */
  requiresLogin = false;
  expiryMode: ExpiryMode = 'remove';
  /** The longest argument and the longest string: `proto-max-bulk-len`, as far as buffers reach. */
  maxBulkBytes = 0;
  private readonly expiryHolds = new Set<string>();
  private readonly services = new Map<Service<unknown>, unknown>();
  private lastClientId = 0;

  constructor(private readonly options: EngineOptions) {
    const { config, random } = options;
    this.config = config;
    this.dialect = dialectOf(config.values.emulate);
    this.clock = options.clock;
    this.random = random;
    this.logger = options.logger;
    this.heap = new HeapGuard(options.logger);
    this.upkeep = new Upkeep(this, random);
    const enabled = options.modules.filter(({ id }) => isModuleEnabled(config.values, id));
    this.modules = new Modules(enabled, (module, content) => this.addModule(module, content));
    this.types = new TypeRegistry(options.types, (name) => this.modules.loadForRdbName(name));
    this.keyspace = new Keyspace({
      databases: config.values.databases,
      context: { random, limits: typeLimitsOf(this.types, config.values), buffers: new BufferPool() },
      ensureHeapRoom: () => this.heap.ensureRoomToContinue(),
      tags: this.types.tags,
    });
    this.log = new WriteLog(this.keyspace, config);
    // The time that loading takes is not the command's, and must not put it in the slow log.
    this.commands = new CommandTable(options.folders, this.dialect, this.modules, () => this.executor.readClock());
    this.executor.readClock();
  }

  /** This server's instance of a feature's class, made on first use. It is how layers above the engine keep state. */
  service<Instance>(Type: Service<Instance>): Instance {
    const instance = this.services.get(Type) as Instance | undefined;
    if (instance) return instance;
    const created = new Type(this);
    this.services.set(Type, created);
    return created;
  }

  /** A client that CLIENT LIST does not show and no hook hears of, for commands from within the server. */
  createClient(link: Link, reply: Reply): Client {
    return new Client(this, ++this.lastClientId, link, reply);
  }

  connect(link: Link, reply: Reply): Client {
    const client = this.createClient(link, reply);
    client.loggedIn = !this.requiresLogin;
    this.clients.set(client.id, client);
    this.stats.connectionsReceived++;
    this.hooks.clientOpened.run(client);
    return client;
  }

  /** Called by the client's link once it is closed. To close one, call `client.link.close()`. */
  disconnect(client: Client): void {
    if (client.closed) return;
    client.closed = true;
    client.wait?.cancel();
    client.wait = undefined;
    this.clients.delete(client.id);
    this.hooks.clientClosed.run(client);
  }

  discardTransaction(client: Client): void {
    client.transaction = undefined;
    this.hooks.transactionEnded.run(client);
  }

  /** While any reason holds, expired keys are hidden but stay, and nothing is evicted. */
  holdExpiry(reason: 'replica' | 'pause' | 'loading' | 'import', held: boolean): void {
    if (held) this.expiryHolds.add(reason);
    else this.expiryHolds.delete(reason);
    this.expiryMode = this.expiryHolds.size > 0 ? 'hide' : 'remove';
    if (this.keyspace.state.expiryMode !== 'ignore') this.keyspace.state.expiryMode = this.expiryMode;
  }

  resetStats(): void {
    this.stats = new Stats();
    this.keyspace.state.stats = new KeyspaceStats();
    for (const command of this.commands.loaded()) command.stats = new CommandStats();
    this.hooks.statsReset.run();
  }

  /** Throws, and goes on serving, if a feature cannot get ready for it. */
  shutdown(request: ShutdownRequest): void {
    this.hooks.shuttingDown.run(request);
    this.options.stop();
  }

  /** Applies the parameters that concern the engine and the store, now and whenever they change. */
  followConfig(): void {
    const { config, logger, upkeep } = this;
    const apply = (changed: readonly string[] = []): void => {
      logger.level = config.values.loglevel;
      this.maxBulkBytes = Math.min(Number(config.values['proto-max-bulk-len']), LONGEST_STRING);
      applyStoreSettings(this, changed);
    };
    apply();
    config.changed.add(apply);
    config.onChange(['hz'], () => upkeep.running && upkeep.start());
  }

  private addModule(module: Module, { types, families, start }: ModuleContent): void {
    for (const type of types) this.types.add(type);
    Object.assign(this.keyspace.state.options.context.limits, typeLimitsOf(this.types, this.config.values));
    this.commands.addModuleFamilies(module, families);
    start?.(this);
  }
}
