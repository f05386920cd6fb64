import type * as ioredis from 'ioredis';

// The user's own ioredis, 5 or 6. `jest.mock` and aliases turn the name `ioredis` into our own module, and Jest does so
// for the package's main file under any name. So this loads the files that the main file would.

/** The class comes first, as it does in the main file, because ioredis's files import each other in a cycle. */
export const RealRedis: typeof ioredis.Redis = require('ioredis/built/Redis.js').default;

const sentinel = require('ioredis/built/connectors/SentinelConnector/index.js');

export const AbstractConnector: typeof ioredis.AbstractConnector =
  require('ioredis/built/connectors/AbstractConnector.js').default;

/** What ioredis exports beside its two clients. */
export const otherExports: Readonly<Record<string, unknown>> = {
  ...require('ioredis/built/errors/index.js'),
  AbstractConnector,
  Command: RealRedis.Command,
  Pipeline: require('ioredis/built/Pipeline.js').default,
  ReplyError: require('redis-errors').ReplyError,
  ScanStream: require('ioredis/built/ScanStream.js').default,
  SentinelConnector: sentinel.default,
  SentinelIterator: sentinel.SentinelIterator,
  print: (error: Error | null, reply?: unknown) => console.log(error ? `Error: ${error}` : `Reply: ${reply}`),
};

/** The members of an ioredis client that we rely on and that its types hide. They are the same in 5 and 6. */
interface Internals {
  status: string;
  condition: { auth?: string | [username: string, password: string] | null } | null;
  setStatus(status: string, argument?: unknown): void;
  silentEmit(event: string, argument?: unknown): unknown;
  sendCommand(command: ioredis.Command, stream?: unknown): unknown;
  options: ioredis.RedisOptions;
  stream: { connecting: boolean } | undefined;
  emit(event: string, argument?: unknown): boolean;
}

export const RedisInternals = RealRedis as unknown as new (...args: unknown[]) => Internals;
