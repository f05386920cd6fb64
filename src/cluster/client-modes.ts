import type { Call } from '../engine/call.ts';
import type { Client } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';

/** What a node remembers about one connection. */
export class ClientMode {
  /** READONLY. */
  readsFromReplica = false;
  /** ASKING came right before the current command or transaction. */
  asking = false;
  asksNext = false;
  /** The slot of the current command or transaction, if that has keys. */
  slot: number | undefined = undefined;

  /** Call for each of the client's own requests. */
  begin({ client, retried }: Call): void {
    if (retried || client.transaction) return;
    this.asking = this.asksNext;
    this.asksNext = false;
  }
}

export class ClientModes {
  private readonly modes = new WeakMap<Client, ClientMode>();

  install({ hooks }: Engine): void {
    hooks.clientReset.add((client) => this.modes.delete(client));
    hooks.commandRefused.add((client) => {
      this.of(client).asksNext = false;
    });
    hooks.describeClient.add((client, { flags }) => {
      if (this.of(client).readsFromReplica) flags.add('r');
    });
  }

  of(client: Client): ClientMode {
    let mode = this.modes.get(client);
    if (!mode) {
      mode = new ClientMode();
      this.modes.set(client, mode);
    }
    return mode;
  }
}
