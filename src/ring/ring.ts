import { EventEmitter } from 'node:events';
import { ConfigurationError, messageOf, RespiteError } from '../base/errors.ts';
import { wallClockMs } from '../base/timers.ts';
import { type CacheSetOptions, ttlOf } from '../cache/options.ts';
import type { Stored } from './backend.ts';
import { Layout } from './layout.ts';
import type { Member, NodeStatus } from './member.ts';
import { type NamedNode, nameNode } from './node-names.ts';
import { completeOptions, MAX_NODES, type NodeTarget, type RingNode, type RingOptions } from './options.ts';
import { createPlacement, type Placement } from './placement.ts';
import { readFirst, writeAll } from './replicas.ts';
import { Roster } from './roster.ts';
import { Upkeep } from './upkeep.ts';
import { REAL_WORLD, type World } from './world.ts';

/** Each unfinished move keeps a placement in memory, and adds a lookup to every request. */
const MAX_UNFINISHED_MOVES = 100;

/** A frozen picture of a ring. */
export interface Topology {
  /** Grows with each change. */
  readonly version: number;
  /** When the change happened, in Unix milliseconds. */
  readonly time: number;
  readonly nodes: readonly { readonly name: string; readonly status: NodeStatus }[];
}

export interface RingStats {
  hits: number;
  misses: number;
  /**
   * `keys` counts all that the node's database holds, and is undefined when it does not answer. `reason` says why a
   * node is down.
   */
  nodes: { name: string; status: NodeStatus; keys: number | undefined; reason?: string }[];
}

/** A cache spread over independent nodes. It emits `topology` when a node joins, leaves, fails or comes back. */
export class Ring<Value = unknown> extends EventEmitter<{ topology: [Topology] }> {
  private readonly options: Required<RingOptions<Value>>;
  private readonly roster: Roster;
  private readonly layout: Layout;
  private readonly upkeep: Upkeep;
  private cancelHeartbeat: () => void;
  private readonly counts = { hits: 0, misses: 0 };
  private snapshot: Topology;
  private closed = false;

  /** Throws a ConfigurationError for a bad option or a duplicate node. `world` is for Respite's own tests. */
  constructor(
    options: RingOptions<Value>,
    private readonly world: World = REAL_WORLD,
  ) {
    super();
    this.options = completeOptions(options);
    const named: NamedNode[] = [];
    for (const node of options.nodes) named.push(nameNode(node, named));
    const roster = new Roster(world, this.options, (member) => this.onStatusChange(member));
    this.roster = roster;
    for (const node of named) roster.add(node, roster.createMember(node));
    this.layout = new Layout(this.place());
    this.upkeep = new Upkeep(this.layout, roster);
    this.snapshot = this.describe(1);
    for (const member of roster.members) void member.heartbeat();
    this.cancelHeartbeat = this.scheduleHeartbeat();
  }

  /** The value, or undefined. Rejects with NodeUnreachableError when none of the key's nodes answers. */
  async get(key: string): Promise<Value | undefined> {
    this.checkKey(key);
    const { layout } = this;
    const read = (): Promise<Buffer | undefined> => readFirst(layout.holders(key), key);
    const { version } = this.snapshot;
    let bytes = layout.unfinishedMoves > 0 ? undefined : await read();
    // A key that is on the move could slip between two nodes' answers, so that read waits for the key's turn.
    if (layout.unfinishedMoves > 0 || version !== this.snapshot.version) bytes ??= await layout.turns.take(key, read);
    this.counts[bytes ? 'hits' : 'misses']++;
    return bytes && this.options.codec.decode(bytes);
  }

  /** Writes to all of the key's nodes. Rejects with NodeUnreachableError or ReplicationError. */
  async set(key: string, value: Value, options?: CacheSetOptions): Promise<void> {
    const ttlMs = ttlOf(options) ?? Infinity;
    await this.write(key, { bytes: Buffer.from(this.options.codec.encode(value)), ttlMs });
  }

  /** Resolves to whether the key was there. Rejects as `set` does. */
  delete(key: string): Promise<boolean> {
    return this.write(key, undefined);
  }

  /**
   * Resolves to the node's name once its share of the keys has moved to it, as far as the nodes answer: see `settled`.
   * The ring serves meanwhile. Rejects with NodeUnreachableError, and changes nothing, when the node does not answer.
   */
  addNode(node: RingNode): Promise<string> {
    return this.upkeep.exclusively(async () => {
      this.checkRoomToChange();
      const { roster } = this;
      if (roster.nodes.size === MAX_NODES) throw new ConfigurationError(`a ring has ${MAX_NODES} nodes at most`);
      const named = nameNode(node, [...roster.nodes.keys()]);
      roster.add(named, await roster.greet(named));
      await this.rearrange();
      return named.name;
    });
  }

  /**
   * Takes a node's name, URL or cache. Resolves once its keys have moved and have their copies again, as far as the
   * nodes answer: see `settled`.
   */
  removeNode(node: NodeTarget): Promise<void> {
    return this.upkeep.exclusively(async () => {
      const [named, member] = this.roster.find(node);
      // Removing a node that is down must stay possible, because that is what lets the unfinished moves finish.
      if (member.status === 'down') this.checkOpen();
      else this.checkRoomToChange();
      if (this.roster.nodes.size === this.options.replicationFactor) {
        throw new ConfigurationError(`removing ${named.name} would leave fewer nodes than replicationFactor`);
      }
      this.roster.remove(named, member);
      await this.rearrange();
    });
  }

  /**
   * Resolves once every key has moved and every missed write is repaired, which takes as long as the nodes concerned
   * are down. After that a removed node can be shut down. Rejects if the ring is closed first.
   */
  async settled(): Promise<void> {
    this.checkOpen();
    // The heartbeat of a ring of caches would let the process exit during the wait.
    const letProcessExit = this.world.after(2 ** 31 - 1, () => {}, true);
    if (!(await this.upkeep.untilDone().finally(letProcessExit)))
      throw new RespiteError('the ring was closed before it had settled');
  }

  topology(): Topology {
    return this.snapshot;
  }

  async stats(): Promise<RingStats> {
    this.checkOpen();
    const nodes = this.roster.members.map(async (member) => {
      const keys = await member.ask((backend) => backend.size()).catch(() => undefined);
      const { name, status, lastFailure } = member;
      return { name, status, keys, ...(status === 'down' && { reason: messageOf(lastFailure) }) };
    });
    return { ...this.counts, nodes: await Promise.all(nodes) };
  }

  /** Finishes the writes and moves under way, then closes the connections. Caches keep their values. */
  async close(): Promise<void> {
    this.closed = true;
    this.cancelHeartbeat();
    await Promise.all([this.upkeep.finish(), this.layout.turns.drained()]);
    for (const member of this.roster.membersAndLeavers) member.release();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  private async write(key: string, value: Stored | undefined): Promise<boolean> {
    this.checkKey(key);
    const { layout, options } = this;
    return layout.turns.take(key, () =>
      writeAll(layout.owners(key), layout.formerOwners(key), key, value, options.minWrites),
    );
  }

  private place(): Placement<Member> {
    return createPlacement(this.options.placement, this.roster.members, this.options.replicationFactor);
  }

  private async rearrange(): Promise<void> {
    this.layout.change(this.place());
    this.announce();
    this.upkeep.hurry();
    await this.upkeep.tidy();
  }

  private scheduleHeartbeat(): () => void {
    // Connections keep the process alive, and so does the wait to make one again. Caches alone do not.
    const usesNetwork = [...this.roster.nodes.keys()].some(({ target }) => typeof target === 'string');
    return this.world.after(this.options.heartbeatMs, () => this.heartbeat(), usesNetwork);
  }

  private heartbeat(): void {
    this.cancelHeartbeat = this.scheduleHeartbeat();
    if (this.roster.passTime(this.options.heartbeatMs)) this.upkeep.hurry();
    for (const member of this.roster.membersAndLeavers) void member.heartbeat();
    this.upkeep.onHeartbeat();
  }

  private onStatusChange(member: Member): void {
    if (member.status === 'up') this.upkeep.hurry();
    if (this.roster.members.includes(member)) this.announce();
  }

  private describe(version: number): Topology {
    const nodes = this.roster.members.map(({ name, status }) => Object.freeze({ name, status }));
    return Object.freeze({ version, time: wallClockMs(), nodes: Object.freeze(nodes) });
  }

  private announce(): void {
    if (this.closed) return;
    const snapshot = this.describe(this.snapshot.version + 1);
    this.snapshot = snapshot;
    // On a stack of its own, so that a listener that throws is not taken for a failing node.
    void Promise.resolve().then(() => this.emit('topology', snapshot));
  }

  private checkOpen(): void {
    if (this.closed) throw new RespiteError('the ring is closed');
  }

  private checkRoomToChange(): void {
    this.checkOpen();
    if (this.layout.unfinishedMoves >= MAX_UNFINISHED_MOVES) {
      throw new RespiteError(
        `${MAX_UNFINISHED_MOVES} changes of membership are waiting for nodes that are down or full`,
      );
    }
  }

  private checkKey(key: string): void {
    this.checkOpen();
    // Keys travel as UTF-8, in which all lone surrogates would be the same key.
    if (typeof key !== 'string' || /\p{Cs}/u.test(key))
      throw new ConfigurationError('key must be a well-formed string');
  }
}
