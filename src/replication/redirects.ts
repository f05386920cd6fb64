import { ReplyError } from '../base/errors.ts';
import type { Call } from '../engine/call.ts';
import type { Client } from '../engine/client.ts';
import type { Command } from '../engine/command.ts';
import type { Engine } from '../engine/engine.ts';
import { runsAny } from '../engine/gates.ts';

/** Valkey's CLIENT CAPA REDIRECT: outside a cluster too, a replica sends a client that asks for it to its primary. */
export class Redirects {
  private readonly willing = new WeakSet<Client>();
  /** After READONLY, only writes are redirected. */
  private readonly readingHere = new WeakSet<Client>();

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { hooks } = this.engine;
    hooks.clientReset.add((client) => void this.readingHere.delete(client));
    hooks.describeClient.add((client, { flags, fields }) => {
      if (this.willing.has(client)) fields.capa = 'r';
      if (this.readingHere.has(client)) flags.add('r');
    });
  }

  acceptFor(client: Client): void {
    this.willing.add(client);
    if (!this.engine.config.values['cluster-enabled']) this.engine.gates.set('redirect', (call) => this.gate(call));
  }

  setReadsFromReplica(client: Client, reads: boolean): void {
    if (reads) this.readingHere.add(client);
    else this.readingHere.delete(client);
  }

  private gate(call: Call): undefined {
    const primary = this.engine.config.values.replicaof;
    if (!primary || !this.willing.has(call.client)) return;
    const readsHere = this.readingHere.has(call.client);
    const needsPrimary = (command: Command): boolean => command.has('write') || (!readsHere && command.has('readonly'));
    if (runsAny(call, needsPrimary)) throw new ReplyError(`REDIRECT ${primary.host}:${primary.port}`);
  }
}
