import type { Client } from '../../engine/client.ts';
import type { Engine } from '../../engine/engine.ts';

/** A service that knows which clients have written while `appendonly` was on, even before there was a file for it. */
export class AofWriters {
  private readonly clients = new WeakSet<Client>();
  private stops: (() => void)[] = [];

  constructor(private readonly engine: Engine) {}

  has(client: Client): boolean {
    return this.clients.has(client);
  }

  start(): void {
    if (this.stops.length > 0) return;
    const { log, hooks } = this.engine;
    let unitWrote = false;
    this.stops = [
      log.subscribe(() => {
        unitWrote = true;
      }),
      hooks.unitEnded.add((client) => {
        if (unitWrote && client) this.clients.add(client);
        unitWrote = false;
      }),
    ];
  }

  stop(): void {
    for (const stop of this.stops.splice(0)) stop();
  }
}
