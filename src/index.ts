export { ConfigurationError, ReplyError, RespiteError } from './base/errors.ts';
export { Cache, type CacheStats } from './cache/cache.ts';
export type { CacheOptions, CachePolicy, CacheSetOptions, RemovalReason } from './cache/options.ts';
export { ValueTooLargeError } from './cache/sizes.ts';
export { startCluster } from './embedded/cluster.ts';
export type {
  ClusterNode,
  ClusterOptions,
  ClusterShard,
  RespiteCluster,
  SlotMove,
  SlotRange,
  Slots,
} from './embedded/cluster-types.ts';
export { currentServer } from './embedded/current-server.ts';
export type { ServerOptions } from './embedded/options.ts';
export type { RunnerOptions } from './embedded/runner-options.ts';
export { startServer } from './embedded/start-server.ts';
export type {
  Argument,
  Fault,
  ReceivedCommands,
  Reply,
  RespiteServer,
  RestartOptions,
  TestClock,
  TestFaults,
} from './embedded/types.ts';
