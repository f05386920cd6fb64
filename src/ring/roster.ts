import { ConfigurationError } from '../base/errors.ts';
import { Link } from './link.ts';
import { Member } from './member.ts';
import { MissedKeys } from './missed-keys.ts';
import { addressOf, type NamedNode } from './node-names.ts';
import { MAX_NODES, type NodeTarget } from './options.ts';
import { unreachable } from './replicas.ts';
import type { World } from './world.ts';

/** A removed node that still has keys to hand over is given up once it has been down for this long. */
export const PATIENCE_MS = 60_000;

interface Leaver {
  readonly member: Member;
  downMs: number;
}

/** The nodes of a ring, and those that have been removed but are not done with. */
export class Roster {
  readonly nodes = new Map<NamedNode, Member>();
  /** Removed nodes whose keys have not all moved yet, by identity. */
  private readonly leavers = new Map<unknown, Leaver>();
  /** Nodes that left with values on them, by identity. Those values age unseen, so they go if the node joins again. */
  private readonly abandoned = new Map<unknown, Link>();

  constructor(
    private readonly world: World,
    private readonly options: { prefix: string; timeoutMs: number },
    private readonly onStatusChange: (member: Member) => void,
  ) {}

  get members(): Member[] {
    return [...this.nodes.values()];
  }

  get membersAndLeavers(): Member[] {
    return [...this.nodes.values(), ...Array.from(this.leavers.values(), ({ member }) => member)];
  }

  createMember({ name, target, identity }: NamedNode): Member {
    const { world } = this;
    const { prefix, timeoutMs } = this.options;
    const link = new Link(() => world.connect(target, prefix), world, timeoutMs);
    link.straggler = this.abandoned.get(identity)?.straggler;
    const member = new Member(name, link, new MissedKeys(world.maxMissedKeys), () => this.onStatusChange(member));
    return member;
  }

  /** Returns the member for a node that is to join. Throws if the node does not answer. */
  async greet(node: NamedNode): Promise<Member> {
    // A node that has not finished leaving keeps its copies, and the record of what it missed.
    const leaver = this.leavers.get(node.identity)?.member;
    const member = leaver ?? this.createMember(node);
    try {
      await member.heartbeat();
      if (member.status === 'down') throw member.lastFailure;
      if (this.abandoned.has(node.identity)) await empty(member);
      return member;
    } catch {
      const error = unreachable([member]);
      if (!leaver) member.release();
      if (this.abandoned.has(node.identity)) this.abandoned.set(node.identity, member.link);
      throw error;
    }
  }

  add(node: NamedNode, member: Member): void {
    member.name = node.name;
    this.leavers.delete(node.identity);
    this.abandoned.delete(node.identity);
    this.nodes.set(node, member);
  }

  find(node: NodeTarget): [NamedNode, Member] {
    const wanted = (typeof node === 'string' && addressOf(node)) || node;
    const found = [...this.nodes].find(([{ name, identity }]) => name === wanted || identity === wanted);
    if (!found) throw new ConfigurationError(`unknown node${typeof wanted === 'string' ? ` ${wanted}` : ''}`);
    return found;
  }

  remove(node: NamedNode, member: Member): void {
    this.nodes.delete(node);
    this.leavers.set(node.identity, { member, downMs: 0 });
  }

  /** For when all keys have moved. */
  releaseLeavers(): void {
    for (const [identity, { member }] of this.leavers) this.release(identity, member, member.missed.any);
  }

  /** Returns whether that used up the patience for a removed node. */
  passTime(ms: number): boolean {
    const { size } = this.leavers;
    for (const [identity, leaver] of this.leavers) {
      leaver.downMs = leaver.member.status === 'down' ? leaver.downMs + ms : 0;
      if (leaver.downMs > PATIENCE_MS) this.release(identity, leaver.member, true);
    }
    return this.leavers.size < size;
  }

  private release(identity: unknown, member: Member, holdsValues: boolean): void {
    member.release();
    this.leavers.delete(identity);
    if (holdsValues || member.link.straggler !== undefined) this.abandoned.set(identity, member.link);
    if (this.abandoned.size > MAX_NODES) this.abandoned.delete(this.abandoned.keys().next().value);
  }
}

async function empty(member: Member): Promise<void> {
  for await (const keys of member.batches()) {
    await Promise.all(keys.map((key) => member.ask((backend) => backend.delete(key))));
  }
}
