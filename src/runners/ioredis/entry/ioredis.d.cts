// Written out, because these must fit whichever ioredis the user has installed.
import * as ioredis from 'ioredis';
import type { RespiteServer, ServerOptions } from './index.cjs';

export * from 'ioredis';

export type RedisOptions = ioredis.RedisOptions & {
  /**
   * Keys to store before the first command. A string, number or Buffer is a string, an array a list, a Set a set, a Map
   * from member to score a sorted set, and any other object a hash.
   */
  data?: Record<string, unknown>;
  /** Sets the server's `notify-keyspace-events`. */
  notifyKeyspaceEvents?: string;
};

/** ioredis's client, connected to a server in memory. Clients with the same host and port share that server. */
export declare class Redis extends ioredis.Redis {
  constructor(port: number, host: string, options?: RedisOptions);
  constructor(portOrUrl: number | string, options?: RedisOptions);
  constructor(options?: RedisOptions);
  /** The same as `duplicate`. */
  createConnectedClient(override?: RedisOptions): Redis;
}

export default Redis;

/** The server behind a client, with its clock, its faults and its record of commands. */
export declare function serverOf(client: ioredis.Redis | ioredis.Cluster): RespiteServer;

/** The server at an address, `localhost:6379` by default. It takes options only before any client has used it. */
export declare function serverAt(
  address?: string | number | Pick<RedisOptions, 'host' | 'port' | 'path'>,
  options?: ServerOptions,
): RespiteServer;
