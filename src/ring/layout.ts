import type { Member } from './member.ts';
import type { Placement } from './placement.ts';
import { copy, deleteFrom } from './replicas.ts';
import { Turns } from './turns.ts';

/** How many keys are copied at a time. */
const BATCH = 200;

const without = (members: readonly Member[], excluded: readonly Member[]): Member[] =>
  members.filter((member) => !excluded.includes(member));

/** Which nodes hold which keys, and the copying that keeps that true when nodes join, leave or come back. */
export class Layout {
  /** A key's writes and copies take turns, so that no copy overwrites a newer value. */
  readonly turns = new Turns();
  /** Set while keys move. */
  private previous: Placement<Member> | undefined = undefined;

  constructor(private current: Placement<Member>) {}

  get moving(): boolean {
    return this.previous !== undefined;
  }

  owners(key: string): Member[] {
    return this.current(key);
  }

  /** The nodes that may still hold the key although they no longer own it. */
  formerOwners(key: string): Member[] {
    return this.previous ? without(this.previous(key), this.current(key)) : [];
  }

  /** Switches to `next`, and moves the keys of `members` whose owners differ under it. */
  async change(next: Placement<Member>, members: readonly Member[]): Promise<void> {
    const previous = this.current;
    this.previous = previous;
    this.current = next;
    await this.turns.drained();
    for (const member of members) {
      // A node that cannot be searched may keep keys that it no longer owns, and serve them should it own them again.
      await this.forEachKey(member, (key) => this.move(member, key, previous(key))).catch(() => member.distrust());
    }
    this.previous = undefined;
  }

  /** Catches a node up on the writes that it missed. */
  async repair(member: Member, members: readonly Member[]): Promise<void> {
    if (member.doubts > 0) await this.refill(member, members);
    await this.inBatches([...member.missed], async (key) => {
      if (member.status === 'up' && member.missed.has(key)) await this.restore(member, key);
    });
  }

  private async move(holder: Member, key: string, oldOwners: readonly Member[]): Promise<void> {
    if (!oldOwners.includes(holder)) return;
    const owners = this.owners(key);
    const newOwners = without(owners, oldOwners);
    // The new owners come last: they have the key only if it was written or moved since the change began.
    if (newOwners.length > 0) await copy([...oldOwners, ...newOwners], newOwners, key);
    await deleteFrom(without(oldOwners, owners), key);
  }

  private restore(member: Member, key: string): Promise<void> {
    const owners = this.owners(key);
    return copy(owners.includes(member) ? without(owners, [member]) : [], [member], key);
  }

  /** Empties a node whose values cannot be trusted, then copies its share from the others. */
  private async refill(member: Member, members: readonly Member[]): Promise<void> {
    const { doubts } = member;
    await this.forEachKey(member, (key) => deleteFrom([member], key));
    if (member.doubts !== doubts) return;
    member.doubts = 0;
    for (const other of without(members, [member])) {
      const share = async (key: string): Promise<void> => {
        if (this.owners(key).includes(member) && other.isCurrentFor(key)) await this.restore(member, key);
      };
      // A node that does not answer has nothing to give.
      await this.forEachKey(other, share).catch(() => {});
    }
  }

  private async forEachKey(member: Member, task: (key: string) => Promise<void>): Promise<void> {
    for await (const keys of member.batches()) await this.inBatches(keys, task);
  }

  private async inBatches(keys: readonly string[], task: (key: string) => Promise<void>): Promise<void> {
    for (let from = 0; from < keys.length; from += BATCH) {
      await Promise.all(keys.slice(from, from + BATCH).map((key) => this.turns.take(key, () => task(key))));
    }
  }
}
