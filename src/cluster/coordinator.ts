import { messageOf } from '../base/errors.ts';
import { TaskQueue } from '../base/turns.ts';
import type { Engine } from '../engine/engine.ts';
import { ClusterNode } from './cluster-node.ts';
import { Membership } from './membership.ts';
import { bestOf, failOver } from './roles.ts';
import { type Member, Topology } from './topology.ts';

/** Stands in for gossip and elections: it sees every node stop and start, and makes one change at a time. */
export class Coordinator {
  readonly topology = new Topology();
  /** How to call off the timeout of each silent node. */
  private readonly timeouts = new Map<Member, () => void>();
  /** Replicas whose failover waits for its turn. Asking again adds nothing. */
  private readonly heirs = new Set<Member>();
  private readonly changes = new TaskQueue();
  private closed = false;

  install(): void {
    this.topology.failoverRequested.add((heir, force) => this.failOverSoon(heir, force, () => true));
  }

  inTurn<Result>(change: () => Promise<Result>): Promise<Result> {
    return this.changes.run(change);
  }

  /** Call for each new engine of a member, before it listens. */
  attach(member: Member, engine: Engine): void {
    member.engine = engine;
    const node = new ClusterNode(engine, this.topology, member);
    node.install();
    engine.service(Membership).node = node;
    engine.hooks.stopping.add(() => this.noticeStop(member));
  }

  /** Call when a member that had stopped serves again. */
  noticeReturn(member: Member): void {
    this.callOffTimeout(member);
    this.topology.setHealth(member, 'up');
    this.replaceFailedPrimary(member);
  }

  callOffTimeout(member: Member): void {
    this.timeouts.get(member)?.();
    this.timeouts.delete(member);
  }

  /** From now on, a node that stops is no failure. */
  close(): void {
    this.closed = true;
    for (const cancel of this.timeouts.values()) cancel();
  }

  private noticeStop(member: Member): void {
    if (!member.isUp) return;
    const { clock, config } = member.engine;
    member.silentSince = clock.now();
    this.topology.setHealth(member, 'silent');
    if (this.closed) return;
    const declareFailed = (): void => {
      this.topology.setHealth(member, 'failed');
      this.replaceFailedPrimary(member);
    };
    const timeout = Number(config.values['cluster-node-timeout']);
    this.timeouts.set(member, clock.at(member.silentSince + timeout, declareFailed));
  }

  private replaceFailedPrimary({ shard }: Member): void {
    const hasFailed = (): boolean => shard.primary.health === 'failed';
    const heir = bestOf(shard.replicas.filter(({ engine }) => !engine.config.values['cluster-replica-no-failover']));
    if (heir && hasFailed()) this.failOverSoon(heir, true, hasFailed);
  }

  private failOverSoon(heir: Member, force: boolean, isStillWanted: () => boolean): void {
    if (this.heirs.has(heir)) return;
    this.heirs.add(heir);
    this.inTurn(async () => {
      this.heirs.delete(heir);
      if (!this.closed && isStillWanted()) await failOver(this.topology, heir, force);
    }).catch((error: unknown) => heir.engine.logger.warning(`Failover failed: ${messageOf(error)}`));
  }
}
