import { Hook } from '../base/hook.ts';
import type { Engine } from '../engine/engine.ts';
import { SLOT_COUNT, type SlotRange } from './slots.ts';

/** A node is `silent` from when it stops until `cluster-node-timeout` has passed. Then it has `failed`. */
export type Health = 'up' | 'silent' | 'failed';

/** A node as the cluster knows it, through all its restarts. */
export class Member {
  health: Health = 'up';
  /** When it stopped, by the cluster's clock. */
  silentSince = 0;

  constructor(
    readonly id: string,
    readonly shard: Shard,
    /** Where this process reaches it. */
    readonly host: string,
    readonly port: number,
    /** Its latest, which may have stopped. */
    public engine: Engine,
  ) {}

  get isUp(): boolean {
    return this.health === 'up';
  }

  get isPrimary(): boolean {
    return this.shard.primary === this;
  }
}

/** A primary and its replicas. */
export class Shard {
  /** The first to join is the first primary. */
  readonly members: Member[] = [];
  slotCount = 0;
  /** Rises when the shard gets another primary or more slots. */
  epoch = 0;
  private promoted: Member | undefined = undefined;

  constructor(readonly id: string) {}

  get primary(): Member {
    return this.promoted ?? this.members[0];
  }

  set primary(member: Member) {
    this.promoted = member;
  }

  get replicas(): Member[] {
    return this.members.filter((member) => !member.isPrimary);
  }
}

export interface OwnedRange extends SlotRange {
  readonly shard: Shard;
}

/** Who serves which slot. All nodes of a cluster read this one object, so they never disagree. */
export class Topology {
  readonly shards: Shard[] = [];
  /** The slots whose keys are on their way, each with the shard that they go to. */
  readonly migrations = new Map<number, Shard>();
  readonly changed = new Hook<[]>();
  /** CLUSTER FAILOVER was sent to this replica. */
  readonly failoverRequested = new Hook<[replica: Member, force: boolean]>();
  epoch = 0;
  private readonly owners = new Array<Shard | undefined>(SLOT_COUNT).fill(undefined);
  /** Of the shards that have slots. */
  private serving = 0;
  private failed = 0;

  get members(): Member[] {
    return this.shards.flatMap((shard) => shard.members);
  }

  /** Undefined only while the cluster is being put together. */
  ownerOf(slot: number): Shard | undefined {
    return this.owners[slot];
  }

  /** A cluster stops without a majority of its primaries and, if it needs full coverage, without any one of them. */
  isDown(needsFullCoverage: boolean): boolean {
    return this.failed * 2 >= this.serving || (needsFullCoverage && this.failed > 0);
  }

  /** In the order of the slots. */
  ranges(): OwnedRange[] {
    const ranges: { first: number; last: number; shard: Shard }[] = [];
    for (const [slot, shard] of this.owners.entries()) {
      const latest = ranges.at(-1);
      if (latest && latest.shard === shard && latest.last === slot - 1) latest.last = slot;
      else if (shard) ranges.push({ first: slot, last: slot, shard });
    }
    return ranges;
  }

  rangesOf(shard: Shard): SlotRange[] {
    return this.ranges().flatMap(({ first, last, shard: owner }) => (owner === shard ? { first, last } : []));
  }

  add(shard: Shard): void {
    this.shards.push(shard);
    this.announce();
  }

  /** For a shard that could not start. */
  remove(shard: Shard): void {
    this.shards.splice(this.shards.indexOf(shard), 1);
    // A start that is tried again on other ports must give the same epochs as one that works at once.
    if (this.shards.length === 0) this.epoch = 0;
    this.announce();
  }

  /** Also ends the slots' migrations. */
  assign(slots: readonly number[], shard: Shard): void {
    for (const slot of slots) {
      const former = this.owners[slot];
      if (former) former.slotCount--;
      shard.slotCount++;
      this.owners[slot] = shard;
      this.migrations.delete(slot);
    }
    shard.epoch = ++this.epoch;
    this.announce();
  }

  callOffMigrations(): void {
    this.migrations.clear();
    this.announce();
  }

  promote(member: Member): void {
    member.shard.primary = member;
    member.shard.epoch = ++this.epoch;
    this.announce();
  }

  setHealth(member: Member, health: Health): void {
    member.health = health;
    this.announce();
  }

  private announce(): void {
    const serving = this.shards.filter((shard) => shard.slotCount > 0);
    this.serving = serving.length;
    this.failed = serving.filter((shard) => shard.primary.health === 'failed').length;
    this.changed.run();
  }
}
