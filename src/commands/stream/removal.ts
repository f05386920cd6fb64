import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { ConsumerGroup } from '../../types/stream/groups.ts';
import type { StreamId } from '../../types/stream/id.ts';
import type { StreamValue } from '../../types/stream/stream.ts';

/**
 * What removing an entry means for the groups. KEEPREF leaves it pending, DELREF takes it off every pending list, and
 * ACKED removes it only if every group has delivered it and had it acknowledged.
 */
export const REFERENCE_POLICIES = ['KEEPREF', 'DELREF', 'ACKED'] as const;
export type ReferencePolicy = (typeof REFERENCE_POLICIES)[number];
export const POLICY_SYNTAX = '[KEEPREF | DELREF | ACKED]';

/** So that no logged command is longer than a replica accepts. */
const IDS_A_LOGGED_COMMAND = 1000;

/** What one command acknowledges and deletes. It is logged as XACK and XDEL, which every release can follow. */
export class Removal {
  private readonly acknowledged = new Map<ConsumerGroup, StreamId[]>();
  private readonly deleted: StreamId[] = [];
  private groups: ConsumerGroup[] | undefined = undefined;

  constructor(
    private readonly call: Call,
    private readonly key: Slice,
    private readonly stream: StreamValue,
  ) {}

  /** Returns whether the entry was pending. */
  acknowledge(group: ConsumerGroup, id: StreamId): boolean {
    if (!group.acknowledge(id)) return false;
    const ids = this.acknowledged.get(group) ?? [];
    this.acknowledged.set(group, ids);
    ids.push(id);
    return true;
  }

  acknowledgeInAllGroups(id: StreamId): void {
    this.groups ??= this.stream.groups.sorted();
    for (const group of this.groups) this.acknowledge(group, id);
  }

  /** Applies the policy to an entry that is to go, and returns whether it may. */
  prepare(id: StreamId, policy: ReferencePolicy): boolean {
    if (policy === 'DELREF') this.acknowledgeInAllGroups(id);
    return policy !== 'ACKED' || !this.stream.groups.stillNeed(id);
  }

  /** Returns whether the entry was there. */
  delete(id: StreamId): boolean {
    if (!this.stream.delete(id)) return false;
    this.deleted.push(id);
    return true;
  }

  /** Reports and logs what was done. */
  finish(): void {
    const { call, key, stream, deleted, acknowledged } = this;
    if (deleted.length === 0 && acknowledged.size === 0) return;
    call.db.collections.changed(stream, deleted.length > 0 ? 'xdel' : undefined);
    for (const [group, ids] of acknowledged) this.log(['XACK', key, group.name], ids);
    this.log(['XDEL', key], deleted);
  }

  private log(head: readonly (Slice | string)[], ids: readonly StreamId[]): void {
    const { log } = this.call;
    for (let at = 0; log.active && at < ids.length; at += IDS_A_LOGGED_COMMAND) {
      log.insteadAll([...head, ...ids.slice(at, at + IDS_A_LOGGED_COMMAND).map(String)]);
    }
  }
}
