import { Hook } from '../base/hook.ts';
import type { Engine } from '../engine/engine.ts';
import { Saver } from '../persistence/saver.ts';
import { Startup } from '../persistence/startup.ts';
import { Durability } from './durability.ts';
import { Feed } from './feed.ts';
import { setGates } from './gates.ts';
import { History } from './history.ts';
import { LocalExpiry } from './local-expiry.ts';
import type { LinkState, PrimaryLink } from './primary-link.ts';
import * as lazyPrimaryLink from './primary-link.ts';
import type { Address } from './primary-socket.ts';
import { Replicas } from './replicas.ts';

const ROLE_CHANGED = 'UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)';

/** A service for the server's role. It follows the parameter `replicaof`, so CONFIG REWRITE keeps the role. */
export class Replication {
  /** The role or the link's state has changed. */
  readonly changed = new Hook<[]>();
  /** Undefined on a primary. */
  link: PrimaryLink | undefined = undefined;
  /** Set by a failover: the server that is to be followed is still our replica, and must be told to take over. */
  handsOver = false;
  private readonly history: History;
  private running: Promise<void> | undefined = undefined;

  constructor(private readonly engine: Engine) {
    this.history = engine.service(History);
  }

  get role(): 'primary' | 'replica' {
    return this.link ? 'replica' : 'primary';
  }

  get linkState(): LinkState | undefined {
    return this.link?.state;
  }

  get offset(): number {
    return this.history.offset;
  }

  /** Our end of the connection to the primary, which is what CLIENT LIST there shows as `addr`. */
  get localAddress(): string | undefined {
    return this.link?.connection?.endpoints.localAddress;
  }

  follow({ host, port }: Address): void {
    this.engine.config.set([['replicaof', `${host} ${port}`]]);
  }

  becomePrimary(): void {
    this.engine.config.set([['replicaof', '']]);
  }

  follows({ host, port }: Address): boolean {
    return this.link?.address.port === port && this.link.address.host.toLowerCase() === host.toLowerCase();
  }

  install(): void {
    const { engine } = this;
    const { config, hooks } = engine;
    config.onChange(['replicaof'], () => this.takeRole());
    config.onChange(
      ['replica-read-only', 'replica-serve-stale-data', 'min-replicas-to-write', 'min-replicas-max-lag'],
      () => this.applyRules(),
    );
    hooks.tick.add(() => this.link?.inspect());
    engine.service(Durability).changed.add(() => this.link?.acknowledge());
    engine.service(Saver).describing.add((aux) => Object.assign(aux, this.history.place));
    engine.service(Startup).loaded.add((snapshot) => {
      // A primary may have written more after its snapshot, so it starts a new stream.
      if (snapshot && this.link) this.history.restore(snapshot.aux);
      this.start();
    });
    hooks.stopping.add((waitFor) => {
      this.link?.stop();
      if (this.running) waitFor(this.running);
      this.running = undefined;
    });
    this.applyRules();
    this.takeRole();
  }

  private start(): void {
    this.running = this.link?.run() ?? Promise.resolve();
  }

  private takeRole(): void {
    const { engine } = this;
    const address = engine.config.values.replicaof;
    if (address ? this.follows(address) : !this.link) return;
    // What a transaction has written so far belongs to the old role's stream.
    engine.log.commit();
    this.link?.stop();
    if (address) this.demote(address);
    else this.promote();
    engine.logger.role = address ? 'S' : 'M';
    engine.logger.notice(address ? `Following the primary ${address.host}:${address.port}` : 'MASTER MODE enabled');
    engine.holdExpiry('replica', address !== undefined);
    this.announce();
    if (this.running) this.start();
  }

  private demote(address: Address): void {
    if (!this.link) this.releaseBlockedClients();
    this.engine.service(Feed).stop();
    this.link = new lazyPrimaryLink.PrimaryLink(this.engine, address, {
      handsOver: () => this.handsOver,
      stateChanged: () => this.announce(),
    });
  }

  private promote(): void {
    const { engine, history } = this;
    this.link = undefined;
    history.branch();
    history.db = undefined;
    engine.service(Replicas).disconnectAll();
    if (history.backlog) engine.service(Feed).start();
  }

  /** Served from now on, they would take from lists that only the primary may change. */
  private releaseBlockedClients(): void {
    for (const { wait, link } of [...this.engine.clients.values()]) {
      if (wait?.kind !== 'blocked') continue;
      wait.interrupt?.(ROLE_CHANGED);
      link.closeAfterReply();
    }
  }

  private announce(): void {
    this.applyRules();
    this.changed.run();
  }

  private applyRules(): void {
    const { engine } = this;
    setGates(engine, this.linkState);
    if (!this.link) engine.service(LocalExpiry).stop();
    else if (!engine.config.values['replica-read-only']) engine.service(LocalExpiry).start();
  }
}
