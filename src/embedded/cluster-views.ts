import { ConfigurationError, RespiteError } from '../base/errors.ts';
import { checkOptions } from '../base/options.ts';
import { bestOf, failOver } from '../cluster/roles.ts';
import type { Member, Shard } from '../cluster/topology.ts';
import { addressOf } from './address.ts';
import type { ClusterNodes } from './cluster-nodes.ts';
import { A_BOOLEAN } from './cluster-options.ts';
import type { ClusterNode, ClusterShard } from './cluster-types.ts';

/** The objects that users get for nodes and shards: always the same one for each, with nothing internal in it. */
export class ClusterViews {
  private readonly nodeViews = new Map<Member, ClusterNode>();
  private readonly shardViews = new Map<Shard, ClusterShard>();

  constructor(private readonly nodes: ClusterNodes) {}

  ofNode(member: Member): ClusterNode {
    const view = this.nodeViews.get(member) ?? this.createNodeView(member);
    this.nodeViews.set(member, view);
    return view;
  }

  ofShard(shard: Shard): ClusterShard {
    const view = this.shardViews.get(shard) ?? this.createShardView(shard);
    this.shardViews.set(shard, view);
    return view;
  }

  shardBehind(view: ClusterShard): Shard {
    const shard = this.nodes.topology.shards.find((each) => this.shardViews.get(each) === view);
    if (!shard) throw new ConfigurationError("the destination must be one of this cluster's shards");
    return shard;
  }

  private createNodeView(member: Member): ClusterNode {
    const { nodes } = this;
    const { id, host, port } = member;
    const server = nodes.serverOf(member);
    const shardView = (): ClusterShard => this.ofShard(member.shard);
    return {
      ...{ id, host, port, url: addressOf(member.engine.config).url },
      ...server.caller,
      faults: nodes.plan.controls.faultsOf(id),
      get shard() {
        return shardView();
      },
      get role() {
        return member.isPrimary ? 'primary' : 'replica';
      },
      get running() {
        return member.isUp;
      },
      // It does not wait its turn, so a test can stop a node in the middle of a move or a failover.
      stop: () => server.stop(),
      async restart(options = {}) {
        checkOptions(options, { keepData: A_BOOLEAN });
        await nodes.change(() => nodes.restart(member, options.keepData ?? true));
      },
    };
  }

  private createShardView(shard: Shard): ClusterShard {
    const { nodes } = this;
    const ofNode = (member: Member): ClusterNode => this.ofNode(member);
    return {
      id: shard.id,
      get primary() {
        return ofNode(shard.primary);
      },
      get replicas() {
        return shard.replicas.map(ofNode);
      },
      get slots() {
        return nodes.topology.rangesOf(shard);
      },
      failover: (replica) => nodes.change(() => failOver(nodes.topology, this.heirOf(shard, replica), false)),
    };
  }

  private heirOf(shard: Shard, wanted: ClusterNode | undefined): Member {
    const heir = wanted ? shard.members.find((member) => this.ofNode(member) === wanted) : bestOf(shard.replicas);
    if (heir) return heir;
    if (wanted) throw new ConfigurationError("the replica must be one of this shard's nodes");
    throw new RespiteError(`the primary on port ${shard.primary.port} has no running replica`);
  }
}
