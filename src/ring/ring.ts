import { EventEmitter } from 'node:events';
import { ConfigurationError, RespiteError } from '../base/errors.ts';
import { clearInterval, setInterval, wallClockMs } from '../base/timers.ts';
import type { Cache } from '../cache/cache.ts';
import { type CacheSetOptions, ttlOf } from '../cache/options.ts';
import { CacheBackend, type Stored } from './backend.ts';
import { NodeUnreachableError } from './errors.ts';
import { Layout } from './layout.ts';
import { Member, type NodeStatus } from './member.ts';
import { addressOf, type NamedNode, nameNode } from './node-names.ts';
import { completeOptions, MAX_NODES, type NodeTarget, type RingNode, type RingOptions } from './options.ts';
import { createPlacement, type Placement } from './placement.ts';
import { RedisBackend } from './redis-backend.ts';
import { readFirst, writeAll } from './replicas.ts';
import { Turns } from './turns.ts';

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
  /** `keys` counts all that the node's database holds, and is undefined when it does not answer. */
  nodes: { name: string; status: NodeStatus; keys: number | undefined }[];
}

/** A cache spread over independent nodes. It emits `topology` when a node joins, leaves, fails or comes back. */
export class Ring<Value = unknown> extends EventEmitter<{ topology: [Topology] }> {
  private readonly options: Required<RingOptions<Value>>;
  private readonly nodes = new Map<NamedNode, Member>();
  private readonly layout: Layout;
  /** Changes of membership and repairs happen one at a time. */
  private readonly upkeep = new Turns();
  private readonly repairing = new Set<Member>();
  /** Nodes that left while they held outdated values, and must be emptied if they join again. */
  private readonly leftOutdated = new Set<unknown>();
  private readonly heartbeat: NodeJS.Timeout;
  private readonly counts = { hits: 0, misses: 0 };
  private snapshot: Topology;
  private closed = false;

  /** Throws a ConfigurationError for a bad option or a duplicate node. */
  constructor(options: RingOptions<Value>) {
    super();
    this.options = completeOptions(options);
    const named: NamedNode[] = [];
    for (const node of options.nodes) named.push(nameNode(node, named));
    for (const node of named) this.nodes.set(node, this.connect(node));
    this.layout = new Layout(this.place());
    this.snapshot = this.describe(1);
    this.heartbeat = setInterval(() => this.checkNodes(), this.options.heartbeatMs).unref();
  }

  /** The value, or undefined. Rejects with NodeUnreachableError when none of the key's nodes answers. */
  async get(key: string): Promise<Value | undefined> {
    this.checkKey(key);
    const { layout } = this;
    const read = (): Promise<Buffer | undefined> =>
      readFirst([...layout.formerOwners(key), ...layout.owners(key)], key, (backend) => backend.get(key));
    const { version } = this.snapshot;
    let bytes = layout.moving ? undefined : await read();
    // A key that is on the move could slip between two nodes' answers, so that read waits for the key's turn.
    if (layout.moving || version !== this.snapshot.version) bytes ??= await layout.turns.take(key, read);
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
   * Resolves to the node's name once its share of the keys has moved to it. The ring serves meanwhile. Rejects with
   * NodeUnreachableError, and changes nothing, when the node does not answer.
   */
  addNode(node: RingNode): Promise<string> {
    return this.upkeep.take('', async () => {
      this.checkOpen();
      if (this.nodes.size === MAX_NODES) throw new ConfigurationError(`a ring has ${MAX_NODES} nodes at most`);
      const holders = this.members;
      const named = nameNode(node, [...this.nodes.keys()]);
      const member = this.connect(named);
      await this.greet(member);
      this.nodes.set(named, member);
      if (this.leftOutdated.delete(named.identity)) member.distrust();
      await this.rearrange(holders, member);
      return named.name;
    });
  }

  /** Takes a node's name, URL or cache. Resolves once its keys have moved and have their copies again. */
  removeNode(node: NodeTarget): Promise<void> {
    return this.upkeep.take('', async () => {
      this.checkOpen();
      const [named, member] = this.find(node);
      if (this.nodes.size === this.options.replicationFactor) {
        throw new ConfigurationError(`removing ${named.name} would leave fewer nodes than replicationFactor`);
      }
      const holders = this.members;
      this.nodes.delete(named);
      await this.rearrange(holders);
      if (member.doubts > 0 || member.missed.size > 0) this.leftOutdated.add(named.identity);
      member.backend.close();
    });
  }

  topology(): Topology {
    return this.snapshot;
  }

  async stats(): Promise<RingStats> {
    this.checkOpen();
    const nodes = this.members.map(async (member) => {
      const keys = await member.ask((backend) => backend.size()).catch(() => undefined);
      return { name: member.name, status: member.status, keys };
    });
    return { ...this.counts, nodes: await Promise.all(nodes) };
  }

  /** Finishes the writes and moves under way, then closes the connections. Caches keep their values. */
  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.heartbeat);
    await Promise.all([this.upkeep.drained(), this.layout.turns.drained()]);
    for (const member of this.members) member.backend.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  private get members(): Member[] {
    return [...this.nodes.values()];
  }

  private async write(key: string, value: Stored | undefined): Promise<boolean> {
    this.checkKey(key);
    const { layout, options } = this;
    return layout.turns.take(key, () =>
      writeAll(layout.owners(key), layout.formerOwners(key), key, value, options.minWrites),
    );
  }

  private connect(node: NamedNode): Member {
    const { name, target } = node;
    const { prefix, heartbeatMs, timeoutMs } = this.options;
    const backend =
      typeof target === 'string'
        ? new RedisBackend(target, prefix, heartbeatMs)
        : new CacheBackend(target as Cache<Buffer>);
    return new Member(name, backend, timeoutMs, () => this.nodes.has(node) && this.announce());
  }

  /** Keys that moved to a node which is not there would be lost. */
  private async greet(newcomer: Member): Promise<void> {
    await newcomer.heartbeat();
    if (newcomer.status === 'up') return;
    newcomer.backend.close();
    throw new NodeUnreachableError([newcomer.name], newcomer.lastFailure);
  }

  private find(node: NodeTarget): [NamedNode, Member] {
    const wanted = (typeof node === 'string' && addressOf(node)) || node;
    const found = [...this.nodes].find(([{ name, identity }]) => name === wanted || identity === wanted);
    if (!found) throw new ConfigurationError(`unknown node${typeof wanted === 'string' ? ` ${wanted}` : ''}`);
    return found;
  }

  private place(): Placement<Member> {
    return createPlacement(this.options.placement, this.members, this.options.replicationFactor);
  }

  private async rearrange(holders: readonly Member[], newcomer?: Member): Promise<void> {
    if (newcomer) await this.layout.repair(newcomer, []).catch(() => newcomer.distrust());
    const moved = this.layout.change(this.place(), holders);
    this.announce();
    await moved;
  }

  private checkNodes(): void {
    for (const member of this.members) void member.heartbeat().then(() => this.repair(member));
  }

  private async repair(member: Member): Promise<void> {
    const behind = member.doubts > 0 || member.missed.size > 0;
    if (!behind || member.status === 'down' || this.repairing.has(member) || this.closed) return;
    this.repairing.add(member);
    // A repair that the node's failure cuts short is taken up again after a later heartbeat.
    await this.upkeep.take('', () => this.layout.repair(member, this.members)).catch(() => {});
    this.repairing.delete(member);
  }

  private describe(version: number): Topology {
    const nodes = this.members.map(({ name, status }) => Object.freeze({ name, status }));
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

  private checkKey(key: string): void {
    this.checkOpen();
    // Keys travel as UTF-8, in which all lone surrogates would be the same key.
    if (typeof key !== 'string' || /\p{Cs}/u.test(key))
      throw new ConfigurationError('key must be a well-formed string');
  }
}
