import { messageOf } from '../base/errors.ts';
import { Hook } from '../base/hook.ts';
import { monotonicMs, setImmediate } from '../base/timers.ts';
import type { Client } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { Pause } from '../engine/pause.ts';
import type { Cursor } from './backlog.ts';
import { Feed } from './feed.ts';
import * as lazyFullSync from './full-sync.ts';
import { History } from './history.ts';
import type { Introduction, Replica } from './replica.ts';
import * as lazyReplica from './replica.ts';
import { ReplicationStats } from './stats.ts';

/** A service for the replicas that follow this server, be it a primary or itself a replica. */
export class Replicas {
  readonly acknowledged = new Hook<[replica: Replica]>();
  private readonly attached = new Map<Client, Replica>();
  private readonly introductions = new WeakMap<Client, Introduction>();
  private readonly history: History;
  private readonly feed: Feed;
  private readonly syncs = new Set<Promise<void>>();
  private sendScheduled = false;
  private acknowledgementsWanted = false;
  private pingedAt = 0;
  private neededBacklogAt = 0;

  constructor(private readonly engine: Engine) {
    this.history = engine.service(History);
    this.feed = engine.service(Feed);
  }

  install(): void {
    const { hooks } = this.engine;
    this.history.grew.add(() => this.sendSoon());
    hooks.clientClosed.add((client) => this.detach(client));
    hooks.tick.add(() => this.inspect());
    hooks.shuttingDown.add(() => {
      for (const replica of this.attached.values()) replica.flush();
    });
    hooks.stopping.add((waitFor) => {
      for (const sync of this.syncs) waitFor(sync);
    });
  }

  get all(): Replica[] {
    return [...this.attached.values()];
  }

  get online(): Replica[] {
    return this.all.filter(({ state }) => state === 'online');
  }

  /** How many count toward `min-replicas-to-write`. */
  get inStep(): number {
    const maxLag = this.engine.config.values['min-replicas-max-lag'];
    return this.online.filter(({ lagSeconds }) => lagSeconds <= maxLag).length;
  }

  of(client: Client): Replica | undefined {
    return this.attached.get(client);
  }

  introductionOf(client: Client): Introduction {
    const introduction = this.introductions.get(client) ?? new lazyReplica.Introduction();
    this.introductions.set(client, introduction);
    return introduction;
  }

  /** PSYNC, from a client that has `offset` bytes of the stream `id`. */
  resume(client: Client, id: string, offset: number): void {
    const { counts } = this.engine.service(ReplicationStats);
    const cursor = this.history.resume(id, offset);
    if (!cursor) {
      if (id !== '?') counts.notResumed++;
      return this.syncFully(client, true);
    }
    counts.resumed++;
    const replica = this.attach(client, true, cursor);
    this.engine.logger.notice(
      `Partial resynchronization request from ${replica.name} accepted: ${replica.unsentBytes} bytes to send`,
    );
    const newId = replica.introduction.takesNewId ? ` ${this.history.id}` : '';
    this.goOnlineAfter(replica, replica.send(`+CONTINUE${newId}\r\n`));
  }

  syncFully(client: Client, acknowledges: boolean): void {
    const cursor = this.introductionOf(client).snapshotOnly ? undefined : this.openStream();
    const replica = this.attach(client, acknowledges, cursor);
    this.engine.service(ReplicationStats).counts.fullSyncs++;
    this.engine.logger.notice(`Replica ${replica.name} gets a full synchronization`);
    this.goOnlineAfter(replica, lazyFullSync.sendSnapshot(replica));
  }

  acknowledge(replica: Replica, appliedOffset: number, durableOffset: number): void {
    replica.appliedOffset = Math.max(replica.appliedOffset, appliedOffset);
    replica.durableOffset = Math.max(replica.durableOffset, durableOffset);
    replica.heardAt = monotonicMs();
    if (replica.awaitsAcknowledgement) this.sendSoon();
    replica.awaitsAcknowledgement = false;
    this.acknowledged.run(replica);
  }

  /** Asks once for all clients that begin to wait in this turn of the event loop. */
  requestAcknowledgements(): void {
    this.acknowledgementsWanted = true;
    this.sendSoon();
  }

  /** They come back by themselves, and so learn of a new id or new data. */
  disconnectAll(): void {
    for (const { client } of this.all) client.link.close();
  }

  private openStream(): Cursor {
    const { history, feed } = this;
    if (!history.backlog) feed.start();
    const backlog = history.backlog ?? history.restart();
    // A replica passes on its primary's bytes, and can add no SELECT: there, the snapshot names the database.
    if (feed.running) history.db = undefined;
    return backlog.cursorAtEnd();
  }

  private attach(client: Client, acknowledges: boolean, cursor: Cursor | undefined): Replica {
    const replica = new lazyReplica.Replica(client, this.introductionOf(client), acknowledges, cursor);
    if (this.attached.size === 0) this.pingedAt = monotonicMs();
    client.type = 'replica';
    // A reply would land in the middle of its stream.
    client.replyMode = 'off';
    this.attached.set(client, replica);
    return replica;
  }

  private goOnlineAfter(replica: Replica, preamble: Promise<void>): void {
    const sync = preamble
      .then(() => this.goOnline(replica))
      .catch((error) => replica.drop(`its synchronization failed: ${messageOf(error)}`))
      .finally(() => this.syncs.delete(sync));
    this.syncs.add(sync);
  }

  private goOnline(replica: Replica): void {
    this.engine.logger.notice(`Synchronization with replica ${replica.name} succeeded`);
    if (replica.introduction.snapshotOnly) return replica.client.link.closeAfterReply();
    replica.state = 'online';
    void replica.catchUp();
  }

  private detach(client: Client): void {
    const replica = this.attached.get(client);
    if (!replica) return;
    this.attached.delete(client);
    replica.gone.abort();
    this.engine.logger.notice(`Connection with replica ${replica.name} lost.`);
  }

  private sendSoon(): void {
    if (this.sendScheduled || this.attached.size === 0) return;
    this.sendScheduled = true;
    setImmediate(() => this.send());
  }

  private send(): void {
    if (this.acknowledgementsWanted && !this.paused) this.feed.signal('REPLCONF', 'GETACK', '*');
    this.acknowledgementsWanted = false;
    this.sendScheduled = false;
    for (const replica of this.attached.values()) {
      void replica.catchUp();
      replica.enforceOutputLimit();
    }
  }

  /** The offset stands still during a pause, so that a failover can wait for a replica to reach it. */
  private get paused(): boolean {
    return this.engine.service(Pause).scope !== undefined;
  }

  private inspect(): void {
    const { values } = this.engine.config;
    const now = monotonicMs();
    if (this.attached.size > 0 || !this.feed.running) this.neededBacklogAt = now;
    if (this.attached.size === 0) return this.expireBacklog(now - this.neededBacklogAt);
    if (now - this.pingedAt >= values['repl-ping-replica-period'] * 1000 && !this.paused) {
      this.pingedAt = now;
      this.feed.signal('ping');
    }
    for (const replica of this.attached.values()) {
      const owesSignOfLife = replica.state === 'online' ? replica.acknowledges : replica.client.link.outputBytes > 0;
      if (owesSignOfLife && replica.lagSeconds > values['repl-timeout']) replica.drop('silent for repl-timeout');
      else replica.enforceOutputLimit();
    }
  }

  private expireBacklog(unusedMs: number): void {
    const seconds = Number(this.engine.config.values['repl-backlog-ttl']);
    if (seconds === 0 || unusedMs <= seconds * 1000) return;
    this.feed.stop();
    this.history.abandon();
    this.engine.logger.notice(`Replication backlog freed after ${seconds} seconds without replicas`);
  }
}
