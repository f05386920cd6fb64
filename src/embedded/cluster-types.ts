import type { ParameterOptions, TestOptions } from './options.ts';
import type { Caller, ReceivedCommands, RestartOptions, TestClock, TestFaults } from './types.ts';

/** The parameters that differ from node to node, or that no node can have. */
type NodeOwnOption =
  | 'tlsPort'
  | 'linePort'
  | 'sizedPort'
  | 'httpPort'
  | 'unixsocket'
  | 'protocol'
  | 'replicaof'
  | 'databases'
  | 'dbfilename'
  | 'appenddirname'
  | 'clusterEnabled';

/** Parameters apply to every node. A cluster has at most 100 nodes. */
export interface ClusterOptions extends Omit<ParameterOptions, NodeOwnOption>, TestOptions {
  /** How many primaries share the slots: 3 by default. */
  shards?: number;
  /** How many replicas each has: none by default. */
  replicas?: number;
  /** The first of the consecutive ports. 0, the default, picks free ones. */
  port?: number;
}

/** A run of hash slots, both ends included. */
export interface SlotRange {
  readonly first: number;
  readonly last: number;
}

/** Slots are numbered from 0 to 16383. */
export type Slots = number | SlotRange | readonly (number | SlotRange)[];

/** One server of a cluster. `call` is redirected as any client is, and rejects with the `MOVED` or `ASK`. */
export interface ClusterNode extends Caller {
  /** As CLUSTER MYID gives it. */
  readonly id: string;
  readonly host: string;
  readonly port: number;
  readonly url: string;
  readonly shard: ClusterShard;
  readonly role: 'primary' | 'replica';
  readonly running: boolean;
  /** Faults for this node alone. They come between it and its clients: the other nodes still see it as healthy. */
  readonly faults: TestFaults;
  /**
   * Closes its connections and its port. After `clusterNodeTimeout` by the cluster's clock it counts as failed, and a
   * primary is replaced by one of its replicas.
   */
  stop(): Promise<void>;
  /** Starts it again, also after `stop`. If it has been replaced meanwhile, it comes back as a replica. */
  restart(options?: RestartOptions): Promise<void>;
}

/** A primary and its replicas. The properties always show the present state. */
export interface ClusterShard {
  /** As CLUSTER MYSHARDID gives it. */
  readonly id: string;
  readonly primary: ClusterNode;
  readonly replicas: readonly ClusterNode[];
  readonly slots: readonly SlotRange[];
  /**
   * Promotes a replica: by default the running one that has the most writes. If the primary is running, no write that
   * it has acknowledged is lost, and it becomes a replica.
   */
  failover(replica?: ClusterNode): Promise<void>;
}

/** Slots on their way to another shard. Until `finish`, a client that asks for a key which has left is told `ASK`. */
export interface SlotMove {
  /** Moves these keys ahead of the others. */
  moveKeys(...keys: (string | Uint8Array)[]): Promise<void>;
  /** Moves the remaining keys, serving clients in between, and hands the slots over. */
  finish(): Promise<void>;
}

/** A cluster inside this process, for development and tests. */
export interface RespiteCluster extends AsyncDisposable {
  /** The first node's URL. */
  readonly url: string;
  /** Every node's host and port, as a client takes them for its start. */
  readonly addresses: { host: string; port: number }[];
  /** In the order of their ports. */
  readonly nodes: readonly ClusterNode[];
  readonly shards: readonly ClusterShard[];
  /** All nodes share the clock, the faults and the record. The links between them are spared the last two. */
  readonly clock: TestClock;
  readonly faults: TestFaults;
  readonly commands: ReceivedCommands;
  /** The hash slot of a key. */
  slotOf(key: string | Uint8Array): number;
  /** The shard that owns a key's slot. */
  shardOf(key: string | Uint8Array): ClusterShard;
  /** Starts a shard without slots on the next ports. By default it has as many replicas as the first ones had. */
  addShard(options?: { replicas?: number }): Promise<ClusterShard>;
  /** Moves slots with their keys while clients run. */
  moveSlots(slots: Slots, to: ClusterShard): Promise<void>;
  /** Like `moveSlots`, step by step: no key moves until it is told to. */
  beginMove(slots: Slots, to: ClusterShard): Promise<SlotMove>;
  /** Resolves once the running replicas have all that was written before this call. */
  replicated(): Promise<void>;
  /** Starts the stopped nodes, calls off unfinished moves and resets each node as a server. Roles and slots stay. */
  reset(): Promise<void>;
  /** Stops all nodes for good, without saving. Stopping twice does no harm. */
  stop(): Promise<void>;
}
