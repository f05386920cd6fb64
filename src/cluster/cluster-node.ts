import { ReplyError } from '../base/errors.ts';
import { Slice } from '../bytes/slice.ts';
import type { Call } from '../engine/call.ts';
import type { Engine } from '../engine/engine.ts';
import { type ChannelKind, PubSub } from '../engine/pubsub/pubsub.ts';
import { ClientModes } from './client-modes.ts';
import { Router } from './router.ts';
import { slotGate } from './slot-gate.ts';
import { SlotTraffic } from './slot-traffic.ts';
import { SLOT_COUNT, slotOf } from './slots.ts';
import type { Member, Topology } from './topology.ts';

const REFUSED: ReadonlyMap<string, string> = new Map([
  ['move', 'ERR MOVE is not allowed in cluster mode'],
  ['swapdb', 'ERR SWAPDB is not allowed in cluster mode'],
  ['replicaof', 'ERR REPLICAOF not allowed in cluster mode.'],
  ['slaveof', 'ERR REPLICAOF not allowed in cluster mode.'],
  ['failover', 'ERR FAILOVER not allowed in cluster mode. Use CLUSTER FAILOVER command instead.'],
]);

/** Makes one engine a node of a cluster, until it stops. */
export class ClusterNode {
  readonly router: Router;
  readonly modes = new ClientModes();

  constructor(
    readonly engine: Engine,
    readonly topology: Topology,
    readonly self: Member,
  ) {
    this.router = new Router(engine, topology, self);
  }

  install(): void {
    const { engine, topology } = this;
    const { config, gates, hooks, info } = engine;
    this.modes.install(engine);
    engine.service(SlotTraffic).install();
    // No setting may turn it on: a node is nothing without the topology.
    config.values = { ...config.values, 'cluster-enabled': true };
    info.add('Cluster', () => ({ cluster_enabled: 1 }));
    gates.set('slot', slotGate(this.router, this.modes));
    hooks.beforeCommand.add((call) => this.refuseStandaloneCommands(call));
    engine.service(PubSub).published.add((kind, channel, payload) => this.spread(kind, channel, payload));
    hooks.stopping.add(topology.changed.add(() => this.followTopology()));
  }

  /** Whether the slot belongs to this node's shard. */
  serves(slot: number): boolean {
    return this.topology.ownerOf(slot) === this.self.shard;
  }

  get servedSlots(): number[] {
    return Array.from({ length: SLOT_COUNT }, (_, slot) => slot).filter((slot) => this.serves(slot));
  }

  private refuseStandaloneCommands({ command, args }: Call): void {
    if (command.name === 'select' && (args.at(1).toInteger() ?? 0) !== 0)
      throw new ReplyError('ERR SELECT is not allowed in cluster mode');
    const refusal = REFUSED.get(command.name);
    if (refusal) throw new ReplyError(refusal);
  }

  private spread(kind: ChannelKind, channel: string, payload: Slice): void {
    for (const member of kind === 'shard' ? this.self.shard.members : this.topology.members) {
      if (member !== this.self && member.isUp) member.engine.service(PubSub).deliver(kind, channel, payload);
    }
  }

  private followTopology(): void {
    if (!this.self.isUp) return;
    this.redirectBlockedClients();
    this.closeDepartedChannels();
    this.engine.service(SlotTraffic).keepOnly((slot) => this.serves(slot));
  }

  private redirectBlockedClients(): void {
    for (const [client, key] of this.engine.blocking.firstKeys()) {
      const refusal = this.router.refusalToWait(slotOf(Slice.from(key)));
      if (refusal) client.wait?.interrupt?.(refusal.message);
    }
  }

  /** The unasked confirmation is a subscriber's cue to look for the channel's new shard. */
  private closeDepartedChannels(): void {
    const pubsub = this.engine.service(PubSub);
    for (const [channel, clients] of [...pubsub.subscriptions.shard.byName]) {
      if (this.serves(slotOf(Slice.from(channel)))) continue;
      for (const client of [...clients]) {
        pubsub.unsubscribe(client, 'shard', channel);
        const count = pubsub.countFor(client, 'shard');
        client.push((reply) => {
          reply.push(3);
          reply.bulk('sunsubscribe');
          reply.bulk(channel);
          reply.integer(count);
        });
      }
    }
  }
}
