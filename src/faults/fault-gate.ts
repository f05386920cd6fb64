import { ReplyError } from '../base/errors.ts';
import { clearTimeout, setTimeout } from '../base/timers.ts';
import type { Call } from '../engine/call.ts';
import type { Client } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { type FaultEffect, Faults } from './faults.ts';

/** A service at the first gate: it shows clients' requests to an observer, and lets faults strike them. */
export class FaultGate {
  faults = new Faults();
  /** Set by a cluster, for the links between its nodes. */
  spares: (client: Client) => boolean = () => false;
  private observe: ((call: Call) => void) | undefined = undefined;
  private stopFollowing = (): void => {};

  constructor(private readonly engine: Engine) {}

  install(): void {
    this.share(this.faults, undefined);
    this.engine.hooks.stopping.add(() => this.stopFollowing());
  }

  /** Takes faults that outlive this server, or that other servers have too, in place of its own. */
  share(faults: Faults, observe: ((call: Call) => void) | undefined): void {
    this.stopFollowing();
    this.faults = faults;
    this.observe = observe;
    this.stopFollowing = faults.switched.add(() => this.follow());
    this.follow();
  }

  private follow(): void {
    this.engine.gates.set('fault', this.observe || this.faults.size > 0 ? (call) => this.pass(call) : undefined);
  }

  private pass(call: Call): 'held' | undefined {
    const { client, command } = call;
    // A test's own means of control must work whatever it has broken.
    if (call.retried || client.link.transport === 'internal' || command.parent?.name === 'respite') return undefined;
    if (this.spares(client)) return undefined;
    this.observe?.(call);
    const effect = this.faults.strike(call);
    if (!effect) return undefined;
    this.apply(effect, call);
    return 'held';
  }

  private apply(effect: FaultEffect, call: Call): void {
    const { executor } = this.engine;
    const { client, args, reply } = call;
    if (effect.kind === 'error') throw new ReplyError(effect.message);
    if (effect.kind === 'delay') {
      // In real time, because it stands for the network, and the client's timeouts run in real time.
      const retry = executor.postpone(call, () => clearTimeout(timeout));
      const timeout = setTimeout(retry, effect.milliseconds);
      return;
    }
    if (effect.afterRunning) executor.execute(client, args, reply, true);
    client.link.close();
  }
}
