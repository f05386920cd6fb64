import type { FakeTimers } from '../base/fake-timers.ts';
import { checkOption, checkOptions } from '../base/options.ts';
import { Slice } from '../bytes/slice.ts';
import { Migration } from '../cluster/migration.ts';
import { slotOf } from '../cluster/slots.ts';
import { ClusterNodes } from './cluster-nodes.ts';
import { between, keyBytesOf, MOST_NODES, slotNumbersOf } from './cluster-options.ts';
import type { ClusterOptions, ClusterShard, RespiteCluster, SlotMove, Slots } from './cluster-types.ts';
import { ClusterViews } from './cluster-views.ts';
import { Controls } from './controls.ts';
import { settingsOf } from './options.ts';

const slotOfKey = (key: string | Uint8Array): number => slotOf(Slice.from(keyBytesOf(key)));

function viewOfMove(nodes: ClusterNodes, migration: Migration): SlotMove {
  return {
    moveKeys: (...keys) =>
      nodes.change(() => migration.moveKeys(keys.map((key) => keyBytesOf(key).toString('latin1')))),
    finish: () => nodes.change(() => migration.finish()),
  };
}

function viewOfCluster(nodes: ClusterNodes, controls: Controls, usualReplicas: number): RespiteCluster {
  const { topology, servers } = nodes;
  const views = new ClusterViews(nodes);
  const nodeViews = () => Array.from(servers.keys(), (member) => views.ofNode(member));
  const migrate = (slots: Slots, to: ClusterShard): Migration =>
    new Migration(topology, slotNumbersOf(slots), views.shardBehind(to));
  return {
    url: nodeViews()[0].url,
    get addresses() {
      return nodeViews().map(({ host, port }) => ({ host, port }));
    },
    get nodes() {
      return nodeViews();
    },
    get shards() {
      return topology.shards.filter(({ primary }) => servers.has(primary)).map((shard) => views.ofShard(shard));
    },
    ...controls.view,
    slotOf: slotOfKey,
    shardOf: (key) => views.ofShard(topology.ownerOf(slotOfKey(key)) ?? topology.shards[0]),
    async addShard(options = {}) {
      checkOptions(options, { replicas: between(0, MOST_NODES - 1) });
      const [shard] = await nodes.change(() => nodes.startShards(1, options.replicas ?? usualReplicas));
      return views.ofShard(shard);
    },
    moveSlots: (slots, to) => nodes.change(() => migrate(slots, to).finish()),
    beginMove: (slots, to) => nodes.change(async () => viewOfMove(nodes, migrate(slots, to))),
    replicated: () => nodes.change(() => nodes.replicated()),
    reset: () => nodes.change(() => nodes.reset()),
    stop: () => nodes.stop(),
    [Symbol.asyncDispose]: () => nodes.stop(),
  };
}

/**
 * Starts nodes inside this process that clients take for Redis Cluster. It is for development and tests: the nodes
 * live and die with the process. Rejects with a `ConfigurationError` that names a bad option.
 *
 * @example
 * await using cluster = await startCluster({ shards: 3, replicas: 1 });
 * const redis = new Cluster(cluster.addresses);
 */
export function startCluster(options: ClusterOptions = {}): Promise<RespiteCluster> {
  return startClusterWith(undefined, options);
}

/** `fakeTimers` are those of a test's sandbox, if that is not where this code was loaded. */
export async function startClusterWith(
  fakeTimers: FakeTimers | undefined,
  options: ClusterOptions = {},
): Promise<RespiteCluster> {
  checkOption('options', options, { expected: 'an object', holds: (value) => Object(value) === value });
  const { shards = 3, replicas = 0, port = 0, ...common } = options;
  const settings = settingsOf(common);
  const { seed, log } = common;
  const controls = new Controls(common, fakeTimers);
  const logWithPort = log && ((line: string, nodePort: number) => log(`[${nodePort}] ${line}`));
  const nodes = await ClusterNodes.start({ shards, replicas, port, settings, controls, seed, log: logWithPort });
  return viewOfCluster(nodes, controls, replicas);
}
