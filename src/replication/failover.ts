import type { Engine } from '../engine/engine.ts';
import { Pause } from '../engine/pause.ts';
import type { Address } from './primary-socket.ts';
import type { Replica } from './replica.ts';
import { Replicas } from './replicas.ts';
import { Replication } from './replication.ts';

export interface FailoverRequest {
  /** Without one, the first replica that has caught up takes over. */
  readonly target: Address | undefined;
  /** By the server's clock. */
  readonly deadline: number | undefined;
  /** At the deadline the target takes over, however far behind it is. */
  readonly force: boolean;
}

export const listensAt = (replica: Replica, { host, port }: Address): boolean =>
  replica.introduction.port === port && replica.host.toLowerCase() === host.toLowerCase();

/** A service that swaps roles with a replica. Writes wait meanwhile, so none is lost. */
export class Failover {
  /** In INFO's words. */
  state: 'no-failover' | 'waiting-for-sync' | 'failover-in-progress' = 'no-failover';
  private readonly replication: Replication;
  private readonly stops: (() => void)[] = [];

  constructor(private readonly engine: Engine) {
    this.replication = engine.service(Replication);
  }

  install(): void {
    this.engine.hooks.stopping.add(() => this.stopListening());
  }

  get active(): boolean {
    return this.state !== 'no-failover';
  }

  begin({ target, deadline, force }: FailoverRequest): void {
    const { engine } = this;
    const replicas = engine.service(Replicas);
    const look = (): void => this.lookForSuccessor(replicas.online, target);
    const giveUp = (): void => (force && target ? this.handOver(target) : this.abort('no replica caught up in time'));
    this.state = 'waiting-for-sync';
    engine.service(Pause).begin('failover', 'write', Infinity);
    this.stops.push(replicas.acknowledged.add(look), engine.hooks.tick.add(look));
    if (deadline !== undefined) this.stops.push(engine.clock.at(deadline, giveUp));
  }

  abort(reason: string): void {
    this.engine.logger.notice(`FAILOVER aborted: ${reason}`);
    this.stopListening();
    this.replication.becomePrimary();
    this.end();
  }

  private lookForSuccessor(replicas: readonly Replica[], target: Address | undefined): void {
    const successor = replicas.find(
      (replica) => replica.appliedOffset === this.replication.offset && (!target || listensAt(replica, target)),
    );
    if (successor) this.handOver({ host: successor.host, port: successor.introduction.port });
  }

  private handOver(target: Address): void {
    const { replication } = this;
    this.stopListening();
    this.state = 'failover-in-progress';
    replication.handsOver = true;
    replication.follow(target);
    this.stops.push(
      replication.changed.add(() => {
        if (replication.linkState === 'sync') this.end();
        else if (replication.linkState === 'connect') this.abort('the replica did not take over');
      }),
    );
  }

  private end(): void {
    this.stopListening();
    this.state = 'no-failover';
    this.replication.handsOver = false;
    this.engine.service(Pause).end('failover');
  }

  private stopListening(): void {
    for (const stop of this.stops.splice(0)) stop();
  }
}
