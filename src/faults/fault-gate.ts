// Faults reach a server here. A rule strikes one request at the first gate. An outage stops both directions: the gate
// holds each client's next request, so that the rest stay in its input, and its connection asks `holdsOutput` before it
// sends. When a pause ends, all of that goes on. When a partition ends, all of that is lost. A stream with a gap would
// pair replies with the wrong requests, so a connection that has lost anything is closed, and the others stay.

import { ReplyError } from '../base/errors.ts';
import { clearTimeout, setTimeout, soon } from '../base/timers.ts';
import type { Call } from '../engine/call.ts';
import type { Client } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { covers, Faults, type OutageKind } from './faults.ts';
import type { FaultEffect } from './rule.ts';

/** How far a request has come. One that has `arrived` is yet to be recorded and shown to the rules. */
type Stage = 'arrived' | 'struck';

/** What an outage keeps from going on for one client. */
interface Held {
  retry?(): void;
  send?(): void;
}

/** A service at the first gate: it shows clients' requests to an observer, and lets faults strike them. */
export class FaultGate {
  faults = new Faults();
  /** Set by a cluster: this server's id in it. */
  private node: string | undefined = undefined;
  /** Set by a cluster, for the links between its nodes. */
  private spares: (client: Client) => boolean = () => false;
  private observe: ((call: Call) => void) | undefined = undefined;
  private stopFollowing: readonly (() => void)[] = [];
  private outage: OutageKind | undefined = undefined;
  private readonly held = new Map<Client, Held>();
  /** Those of `held` that a partition has cost a request or a reply. */
  private readonly severed = new Set<Client>();
  /** Clients that have sent RESPITE, whose reply must pass an outage. */
  private readonly controlling = new WeakSet<Client>();
  /** How to end each delay that has begun. */
  private readonly delays = new Set<() => void>();
  /** Set while a request that this gate has held is tried again. */
  private resumedAt: Stage | undefined = undefined;

  constructor(private readonly engine: Engine) {}

  install(): void {
    this.share(this.faults, undefined);
    this.engine.hooks.stopping.add(() => this.unfollow());
  }

  /** Takes faults that outlive this server, or that other servers have too, in place of its own. */
  share(faults: Faults, observe: ((call: Call) => void) | undefined): void {
    this.unfollow();
    this.faults = faults;
    this.observe = observe;
    this.stopFollowing = [
      faults.changed.add(() => this.follow()),
      faults.cleared.add((node) => covers(node, this.node) && this.endDelays()),
      // A client that lost its connection would send its requests again, after the reset.
      faults.resetting.add(() => this.severed.clear()),
      faults.dropping.add((node) => covers(node, this.node) && this.dropConnections()),
    ];
    this.follow();
  }

  /** Makes this server one node of a cluster. */
  join(node: string, spares: (client: Client) => boolean): void {
    this.node = node;
    this.spares = spares;
    this.follow();
  }

  /** Whether an outage keeps the client's output back. If so, `connection` is told when that is over. */
  holdsOutput(client: Client, connection: { flushSoon(): void }): boolean {
    if (!this.outage || !this.isExposed(client) || client.closed) return false;
    if (this.controlling.delete(client) && !this.severed.has(client)) return false;
    this.hold(client).send = () => connection.flushSoon();
    return true;
  }

  /** Lets the reply to a client's RESPITE through an outage, unless it stands behind output that is held. */
  admitReplyTo(client: Client): void {
    if (this.outage && !this.held.has(client)) this.controlling.add(client);
  }

  /** Forgets a client that has gone. */
  forget(client: Client): void {
    this.held.delete(client);
    this.severed.delete(client);
  }

  private unfollow(): void {
    for (const stop of this.stopFollowing) stop();
  }

  private follow(): void {
    const before = this.outage;
    this.outage = this.faults.outageOf(this.node);
    this.engine.gates.set('fault', this.observe || this.faults.size > 0 ? (call) => this.pass(call) : undefined);
    if (this.outage !== before) this.betweenCommands(() => this.release());
  }

  /** RESPITE changes the faults in the middle of a command, where no other may run. */
  private betweenCommands(work: () => void): void {
    if (this.engine.executor.idle) work();
    else soon(work);
  }

  private release(): void {
    if (this.outage === 'partition') return;
    for (const client of this.severed) client.link.close();
    if (this.outage) return;
    for (const [client, { retry, send }] of [...this.held]) {
      this.forget(client);
      send?.();
      retry?.();
    }
  }

  private endDelays(): void {
    const delays = [...this.delays];
    this.betweenCommands(() => {
      for (const end of delays) end();
    });
  }

  /** The client that asks for it with RESPITE keeps its connection, or it would ask again after reconnecting. */
  private dropConnections(): void {
    const { clients, executor } = this.engine;
    const dropped = [...clients.values()].filter((client) => client !== executor.client && this.isExposed(client));
    for (const client of dropped) client.link.close();
  }

  /** Outages and dropped connections come between a server and its clients, and leave replication alone. */
  private isExposed(client: Client): boolean {
    return client.type !== 'replica' && client.type !== 'master' && !this.isSpared(client);
  }

  private isSpared(client: Client): boolean {
    return client.link.transport === 'internal' || client.observing || this.spares(client);
  }

  private hold(client: Client): Held {
    const held = this.held.get(client) ?? {};
    this.held.set(client, held);
    if (this.outage === 'partition') this.severed.add(client);
    return held;
  }

  private pass(call: Call): 'held' | undefined {
    const { client, command } = call;
    const stage = call.retried ? this.resumedAt : 'arrived';
    this.resumedAt = undefined;
    if (!stage || this.isSpared(client)) return undefined;
    // A test's own means of control must work whatever it has broken.
    if (command.parent?.name === 'respite') return void this.admitReplyTo(client);
    if (this.outage && this.isExposed(client)) {
      this.hold(client).retry = this.postpone(call, stage, () => {});
      return 'held';
    }
    if (stage === 'struck') return undefined;
    this.observe?.(call);
    const effect = this.faults.strike(call, this.node);
    if (!effect) return undefined;
    this.apply(effect, call);
    return 'held';
  }

  private postpone(call: Call, stage: Stage, onCancel: () => void): () => void {
    const retry = this.engine.executor.postpone(call, onCancel);
    return () => {
      this.resumedAt = stage;
      retry();
      this.resumedAt = undefined;
    };
  }

  private apply(effect: FaultEffect, call: Call): void {
    const { client, args, reply } = call;
    if (effect.kind === 'error') throw new ReplyError(effect.message);
    if (effect.kind === 'delay') return this.delay(call, effect.milliseconds);
    if (effect.afterRunning) this.engine.executor.execute(client, args, reply, true);
    client.link.close();
  }

  /** In real time, because it stands for the network, and the client's timeouts run in real time. */
  private delay(call: Call, milliseconds: number): void {
    const cancel = (): boolean => {
      clearTimeout(timeout);
      return this.delays.delete(end);
    };
    const retry = this.postpone(call, 'struck', cancel);
    const end = (): void => {
      if (cancel()) retry();
    };
    const timeout = setTimeout(end, milliseconds);
    this.delays.add(end);
  }
}
