import { Turns } from '../base/turns.ts';
import type { Member } from './member.ts';
import type { Placement } from './placement.ts';
import { settle } from './replicas.ts';

// Every copy of a key is on one of its holders, or is recorded as missed. The holders are the key's owners under the
// current placement and under each earlier one whose keys have not all moved yet. Reads ask the holders, and writes
// reach them or are recorded as missed, so a move can stop at any point and go on later.

/** How many keys are copied at a time. */
const BATCH = 200;

/** Which nodes hold which keys, and the copying that keeps that true when nodes join, leave or come back. */
export class Layout {
  /** A key's writes and copies take turns, so that no copy overwrites a newer value. */
  readonly turns = new Turns();
  /** The placements that keys are still moving from, oldest first. */
  private earlier: Placement<Member>[] = [];

  constructor(private current: Placement<Member>) {}

  get unfinishedMoves(): number {
    return this.earlier.length;
  }

  owners(key: string): Member[] {
    return this.current(key);
  }

  /** The nodes that may have the key. A new owner comes last, because it is the least likely to have it yet. */
  holders(key: string): Member[] {
    if (this.earlier.length === 0) return this.current(key);
    const holders: Member[] = [];
    for (const placement of [...this.earlier, this.current]) {
      for (const member of placement(key)) if (!member.gone && !holders.includes(member)) holders.push(member);
    }
    return holders;
  }

  /** The nodes that may still hold the key although they no longer own it. */
  formerOwners(key: string): Member[] {
    if (this.earlier.length === 0) return [];
    const owners = this.current(key);
    return this.holders(key).filter((member) => !owners.includes(member));
  }

  /** Writes go to the owners under `next` from now on. `tidy` moves the keys. */
  change(next: Placement<Member>): void {
    this.earlier.push(this.current);
    this.current = next;
  }

  /** Does all the moving and repairing that the nodes which answer allow. Only one call may run at a time. */
  async tidy(members: readonly Member[]): Promise<void> {
    for (const member of members) {
      if (member.status === 'up') await this.forEach([...member.missed.named], (key) => this.repair(member, key));
      if (member.status === 'up' && member.missed.overflows > 0) await this.repairFiltered(member, members);
    }
    if (this.earlier.length > 0) await this.move(members);
  }

  private async move(members: readonly Member[]): Promise<void> {
    // A write that began under an earlier placement must land before its node is searched.
    await this.turns.drained();
    const moved = await this.sweep(members, async (key, holder) => {
      const holders = this.holders(key);
      if (!holders.includes(holder) || this.ownersNeverChanged(key)) return true;
      const owners = this.owners(key);
      if (!(await settle(holders, owners, key))) return false;
      return owners.every((owner) => owner.isCurrentFor(key));
    });
    if (moved) this.earlier = [];
  }

  private ownersNeverChanged(key: string): boolean {
    const owners = this.current(key);
    return this.earlier.every((placement) => placement(key).every((member) => owners.includes(member)));
  }

  private async repair(member: Member, key: string): Promise<boolean> {
    if (member.isCurrentFor(key)) return true;
    const holders = this.holders(key);
    return settle(holders.includes(member) ? holders : [...holders, member], this.owners(key), key);
  }

  /** A filter cannot list its keys, so they are looked for on all nodes. */
  private async repairFiltered(member: Member, members: readonly Member[]): Promise<void> {
    const { overflows } = member.missed;
    const repaired = await this.sweep(members, (key) => this.repair(member, key));
    if (repaired && member.missed.overflows === overflows) member.missed.clearFilter();
  }

  /** Returns whether every node could be searched, and the task succeeded for each of its keys. */
  private async sweep(
    members: readonly Member[],
    task: (key: string, holder: Member) => Promise<boolean>,
  ): Promise<boolean> {
    let complete = true;
    for (const member of members) {
      try {
        for await (const keys of member.batches()) {
          if (!(await this.forEach(keys, (key) => task(key, member)))) complete = false;
        }
      } catch {
        complete = false;
      }
    }
    return complete;
  }

  private async forEach(keys: readonly string[], task: (key: string) => Promise<boolean>): Promise<boolean> {
    let complete = true;
    for (let from = 0; from < keys.length; from += BATCH) {
      const batch = keys.slice(from, from + BATCH).map((key) => this.turns.take(key, () => task(key)));
      if ((await Promise.all(batch)).includes(false)) complete = false;
    }
    return complete;
  }
}
