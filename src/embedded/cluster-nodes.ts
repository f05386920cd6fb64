import { RespiteError } from '../base/errors.ts';
import { Random } from '../base/random.ts';
import { Coordinator } from '../cluster/coordinator.ts';
import { follow, linkAddressOf, untilReplicated } from '../cluster/roles.ts';
import { shareOf, slotsIn } from '../cluster/slots.ts';
import { Member, Shard } from '../cluster/topology.ts';
import type { Client } from '../engine/client.ts';
import type { Setting } from '../engine/config/config.ts';
import type { Engine } from '../engine/engine.ts';
import { FaultGate } from '../faults/fault-gate.ts';
import { ListenError } from '../server/listeners.ts';
import { addressOf } from './address.ts';
import { checkLayout, checkNodeCount, commonSettings, HIGHEST_PORT, type Layout } from './cluster-options.ts';
import type { Controls } from './controls.ts';
import { EmbeddedNode, type NodeOptions } from './embedded-node.ts';

const ID_LENGTH = 40;
/** Free ports are sought below those that systems give to outgoing connections, which could take a stopped node's. */
const FREE_PORTS = { first: 10_000, count: 10_000 };
const PORT_ATTEMPTS = 20;

export interface ClusterPlan extends Layout {
  readonly controls: Controls;
  readonly settings: readonly Setting[];
  readonly seed?: number;
  log?(line: string, port: number): void;
}

/** Where a new node goes. */
interface Place {
  readonly shard: Shard;
  readonly port: number;
}

const isPortTaken = (error: unknown): boolean =>
  error instanceof ListenError && (error.code === 'EADDRINUSE' || error.code === 'EACCES');

/** The servers of a local cluster, from start to stop. */
export class ClusterNodes {
  readonly coordinator = new Coordinator();
  readonly topology = this.coordinator.topology;
  /** In the order of their ports. */
  readonly servers = new Map<Member, EmbeddedNode>();
  private readonly settings: readonly Setting[];
  private readonly ids: Random;
  /** The shard of the cluster's first node, until that node listens. */
  private unopened: Shard | undefined = undefined;
  private stopped: Promise<void> | undefined = undefined;

  private constructor(readonly plan: ClusterPlan) {
    this.settings = commonSettings(plan.settings);
    this.ids = new Random(plan.seed);
  }

  /** Leaves nothing open if it fails. */
  static async start(plan: ClusterPlan): Promise<ClusterNodes> {
    checkLayout(plan);
    const nodes = new ClusterNodes(plan);
    nodes.coordinator.install();
    await nodes.startShards(plan.shards, plan.replicas);
    return nodes;
  }

  /** Makes one change at a time, and none after `stop`. */
  change<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.coordinator.inTurn(() => {
      if (this.stopped) throw new RespiteError('the cluster has stopped');
      return work();
    });
  }

  /** Starts all of them, on consecutive ports, or none. */
  async startShards(count: number, replicas: number): Promise<Shard[]> {
    const nodeCount = count * (replicas + 1);
    checkNodeCount(this.servers.size + nodeCount);
    for (let attempt = 1; ; attempt++) {
      const shards = Array.from({ length: count }, () => new Shard(this.ids.hex(ID_LENGTH)));
      const firstPort = this.nextPort(attempt);
      if (firstPort + nodeCount - 1 > HIGHEST_PORT) throw new RespiteError(`there is no port above ${HIGHEST_PORT}`);
      try {
        for (const shard of shards) this.topology.add(shard);
        // The primaries come first, as with `redis-cli --cluster create`.
        const places = Array.from({ length: nodeCount }, (_, i) => ({ shard: shards[i % count], port: firstPort + i }));
        if (this.servers.size === 0) await this.found(shards, places);
        else for (const place of places) await this.startMember(place);
        await Promise.all(shards.map(untilReplicated));
        return shards;
      } catch (error) {
        await Promise.all(shards.map((shard) => this.discard(shard)));
        if (this.plan.port !== 0 || !isPortTaken(error) || attempt === PORT_ATTEMPTS) throw error;
      }
    }
  }

  serverOf(member: Member): EmbeddedNode {
    const server = this.servers.get(member);
    if (!server) throw new RespiteError(`the node on port ${member.port} is still starting`);
    return server;
  }

  async restart(member: Member, keepData: boolean): Promise<void> {
    await this.serverOf(member).restart(keepData);
    this.coordinator.noticeReturn(member);
    await untilReplicated(member.shard);
  }

  async replicated(): Promise<void> {
    await Promise.all(this.topology.shards.map(untilReplicated));
  }

  async reset(): Promise<void> {
    for (const member of this.servers.keys()) if (!member.isUp) await this.restart(member, false);
    this.plan.controls.reset(this.servers.values());
    this.topology.callOffMigrations();
    await Promise.all(Array.from(this.servers.values(), (server) => server.reset()));
    await this.replicated();
  }

  stop(): Promise<void> {
    this.stopped ??= this.stopAll();
    return this.stopped;
  }

  /** The first round ends whatever a change under way waits for, and the second takes what that change started. */
  private async stopAll(): Promise<void> {
    const stopServers = () => Promise.all(Array.from(this.servers.values(), (server) => server.stop()));
    this.coordinator.close();
    await stopServers();
    await this.coordinator.inTurn(stopServers);
  }

  private nextPort(attempt: number): number {
    const latest = [...this.servers.keys()].at(-1);
    if (latest) return latest.port + attempt;
    return this.plan.port || FREE_PORTS.first + new Random().below(FREE_PORTS.count);
  }

  /** Opens the first port last, once every slot has an owner, so that waiting for that port is waiting for the cluster. */
  private async found(shards: readonly Shard[], [first, ...others]: readonly Place[]): Promise<void> {
    this.unopened = first.shard;
    const { node, open } = EmbeddedNode.create(this.optionsFor(first));
    const { primary } = first.shard;
    this.servers.set(primary, node);
    for (const place of others) await this.startMember(place);
    for (const [index, shard] of shards.entries()) this.topology.assign(slotsIn(shareOf(index, shards.length)), shard);
    await open();
    this.unopened = undefined;
    for (const replica of first.shard.replicas) follow(replica, primary);
  }

  private async startMember(place: Place): Promise<void> {
    const { members } = place.shard;
    const index = members.length;
    const server = await EmbeddedNode.start(this.optionsFor(place));
    this.servers.set(members[index], server);
  }

  private optionsFor({ shard, port }: Place): NodeOptions {
    const { controls, seed, log } = this.plan;
    const index = shard.members.length;
    const prepare = (engine: Engine): void => {
      shard.members[index] ??= new Member(this.ids.hex(ID_LENGTH), shard, addressOf(engine.config).host, port, engine);
      this.prepare(shard.members[index], engine);
    };
    return {
      controls,
      settings: [...this.settings, ['port', String(port)]],
      freePorts: [],
      seed: seed === undefined ? undefined : seed + this.servers.size,
      log: log && ((line) => log(line, port)),
      prepare,
    };
  }

  private prepare(member: Member, engine: Engine): void {
    engine.config.set([
      ['dbfilename', `dump-${member.port}.rdb`],
      ['appenddirname', `appendonlydir-${member.port}`],
    ]);
    this.coordinator.attach(member, engine);
    // Until the primary listens, its port may turn out to be another program's.
    if (!member.isPrimary && member.shard !== this.unopened) follow(member, member.shard.primary);
    // A replica looks like any client until its handshake is over, so it is known by its address.
    const isPeer = ({ link, type }: Client): boolean =>
      type === 'replica' || member.shard.members.some((other) => linkAddressOf(other) === link.address);
    engine.service(FaultGate).join(member.id, isPeer);
  }

  private async discard(shard: Shard): Promise<void> {
    this.topology.remove(shard);
    for (const member of shard.members) {
      await this.servers.get(member)?.stop();
      this.servers.delete(member);
      this.coordinator.callOffTimeout(member);
    }
  }
}
