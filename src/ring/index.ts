export { ConfigurationError, RespiteError } from '../base/errors.ts';
export { NodeUnreachableError, ReplicationError } from './errors.ts';
export type { NodeStatus } from './member.ts';
export type { Codec, NodeTarget, RingNode, RingOptions } from './options.ts';
export { Ring, type RingStats, type Topology } from './ring.ts';
