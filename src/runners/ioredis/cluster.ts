import type { ClusterNode, ClusterOptions, NodeRole } from 'ioredis';
import { checkOption, oneOf } from '../../base/options.ts';
import { Redis } from './redis.ts';

/** A client of a cluster with a single node, which is the server at the first address. It knows nothing of slots. */
export class Cluster extends Redis {
  constructor(
    private readonly startupNodes: readonly ClusterNode[] = [],
    private readonly clusterOptions: ClusterOptions = {},
  ) {
    const { redisOptions, keyPrefix, lazyConnect, enableOfflineQueue, scripts } = clusterOptions;
    const options = { keyPrefix, lazyConnect, enableOfflineQueue, scripts, ...redisOptions };
    const [first] = startupNodes;
    super(...(typeof first === 'object' ? [{ ...options, ...first }] : [first, options]));
  }

  nodes(role: NodeRole = 'all'): Redis[] {
    checkOption('role', role, oneOf(['all', 'master', 'slave']));
    return role === 'slave' ? [] : [this];
  }

  /** Takes the arguments of ioredis's `Cluster`. Libraries that see no cluster in it pass those of `Redis`. */
  override duplicate(nodes?: object, override?: ClusterOptions): Redis {
    if (nodes && !Array.isArray(nodes)) return super.duplicate(nodes);
    return new Cluster(nodes?.length ? nodes : this.startupNodes, { ...this.clusterOptions, ...override });
  }
}
