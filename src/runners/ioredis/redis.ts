import type { Command, RedisOptions } from 'ioredis';
import { soon } from '../../base/timers.ts';
import type { Argument } from '../../embedded/types.ts';
import type { CallOrder } from './call-order.ts';
import { MemoryConnector } from './connector.ts';
import { commandsForData } from './data.ts';
import { jestHasFinished } from './jest.ts';
import { RedisInternals } from './real.ts';
import { sharedAt } from './servers.ts';

/** The options that ioredis-mock adds to ioredis's. */
interface Options extends RedisOptions {
  data?: unknown;
  notifyKeyspaceEvents?: string;
}

/** A connection is made only once the server has loaded, and ioredis 5 would read a file to learn its own version. */
const DEFAULTS = { enableReadyCheck: false, disableClientInfo: true };

/**
 * Automatic pipelining waits for `setImmediate`, which may be a fake, to save round trips that cost nothing here.
 * Maintenance notifications make ioredis 6 look up the host's name.
 */
const OVERRIDES = { Connector: MemoryConnector, enableAutoPipelining: false, maintNotifications: 'disabled' };

const isOptions = (argument: unknown): argument is Options => typeof argument === 'object' && argument !== null;

/** ioredis's client, connected to a server in memory. */
export class Redis extends RedisInternals {
  /** Undefined where ioredis's own queue takes over: it connects late, connects again, or may be refused. */
  private callOrder: CallOrder | undefined;

  constructor(...args: unknown[]) {
    const { data, notifyKeyspaceEvents, ...options }: Options = args.find(isOptions) ?? {};
    const setUp: Argument[][] = data === undefined ? [] : commandsForData(data, options.keyPrefix);
    if (notifyKeyspaceEvents) setUp.push(['CONFIG', 'SET', 'notify-keyspace-events', notifyKeyspaceEvents]);
    const address = args.filter((argument) => argument !== undefined && typeof argument !== 'object');
    super(...address, { ...DEFAULTS, ...options, ...OVERRIDES });

    const { server, callOrder } = sharedAt(this.options);
    callOrder.holdForThisTurn();
    this.callOrder = this.options.lazyConnect || server.requiresLogin ? undefined : callOrder;
    if (setUp.length === 0) return;
    server.runFirst([['SELECT', this.options.db ?? 0], ...setUp]).catch((error) => this.silentEmit('error', error));
  }

  static createClient(...args: unknown[]): Redis {
    return new Redis(...args);
  }

  duplicate(override?: Options): Redis {
    return new Redis({ ...this.options, ...override });
  }

  /** What ioredis-mock called `duplicate` before its version 7. */
  createConnectedClient(override?: Options): Redis {
    return this.duplicate(override);
  }

  override sendCommand(command: Command, stream?: unknown): unknown {
    // ioredis sends its handshake while the socket announces the connection.
    const isHandshake = this.status === 'connect' && this.stream?.connecting;
    if (!this.callOrder?.holding || isHandshake) return this.send(command, stream);
    this.callOrder.add(() => this.sendHeld(command, stream));
    return command.promise;
  }

  /** ioredis would emit the event on `process.nextTick`, which may be a fake. */
  override setStatus(status: string, argument?: unknown): void {
    this.status = status;
    if (status === 'connect') this.prepareLogin();
    if (status === 'close') this.callOrder = undefined;
    soon(() => this.emit(status, argument));
  }

  /** What an application sends after its test file has finished gets no answer, and so can cause no error. */
  private send(command: Command, stream: unknown): unknown {
    return jestHasFinished() ? command.promise : super.sendCommand(command, stream);
  }

  private sendHeld(command: Command, stream: unknown): void {
    if (this.status !== 'ready') this.callOrder = undefined;
    try {
      this.send(command, stream);
    } catch (error) {
      command.reject(error as Error);
    }
  }

  /** An application's credentials are for its real server. They count only if the test has set up a login. */
  private prepareLogin(): void {
    const { server } = sharedAt(this.options);
    const { username } = this.options;
    // The ready check is how ioredis learns that it has not logged in.
    if (server.requiresLogin) this.options.enableReadyCheck = true;
    else if (this.condition && !(username && server.hasUser(username))) this.condition.auth = null;
  }
}
