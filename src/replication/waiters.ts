import { ReplyError } from '../base/errors.ts';
import type { Call } from '../engine/call.ts';
import type { Wait } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { Durability } from './durability.ts';
import { Replicas } from './replicas.ts';

export interface Expectation {
  /** By the server's clock. Undefined waits for ever. */
  readonly deadline: number | undefined;
  isMet(): boolean;
  /** Tells how far things have come, met or not. May throw a ReplyError. */
  answer(): void;
}

/** A service for clients that wait until their writes have reached replicas or disks. */
export class Waiters {
  private readonly waiting = new Map<Wait, Expectation>();

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { engine } = this;
    engine.service(Replicas).acknowledged.add(() => this.serveReady());
    engine.service(Durability).changed.add(() => this.serveReady());
  }

  /** In a transaction or a script it answers at once. */
  wait(call: Call, expectation: Expectation): void {
    const { engine, waiting } = this;
    const { client, command, reply } = call;
    const { executor } = engine;
    if (expectation.isMet() || executor.nested || client.replays) return expectation.answer();
    const { deadline } = expectation;
    const cancelAlarm = deadline === undefined ? undefined : engine.clock.at(deadline, () => interrupt());
    const cancel = (): void => {
      cancelAlarm?.();
      waiting.delete(wait);
    };
    const interrupt = (error?: string): void => {
      const mark = reply.mark();
      cancel();
      executor.count(client, command, 0);
      try {
        if (error !== undefined) throw new ReplyError(error);
        expectation.answer();
      } catch (thrown) {
        command.stats.failed++;
        executor.replyWithError(reply, thrown);
      }
      client.resume();
      executor.applyReplyMode(client, reply, mark);
    };
    const wait: Wait = { kind: 'blocked', cancel, interrupt };
    client.wait = wait;
    waiting.set(wait, expectation);
    engine.service(Replicas).requestAcknowledgements();
  }

  private serveReady(): void {
    for (const [wait, expectation] of this.waiting) if (expectation.isMet()) wait.interrupt?.();
  }
}
