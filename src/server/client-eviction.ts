import type { Client } from '../engine/client.ts';
import { clientLine, memoryOf } from '../engine/client-description.ts';
import type { ConfigValues } from '../engine/config/config.ts';
import type { Engine } from '../engine/engine.ts';

/** As in Redis, a lower limit counts as this one, so that a client can still connect and correct it. */
const LOWEST_LIMIT = 128 * 1024;
/** A client's name has no bound, and a line of the log should have one. */
const MAX_LOGGED_FIELD = 128;

/** In bytes, or 0 for none. A percentage is one of `maxmemory`. */
function limitOf(values: ConfigValues): number {
  const setting = values['maxmemory-clients'];
  const number = Number.parseInt(setting, 10);
  const bytes = setting.endsWith('%') ? (Number(values.maxmemory) * number) / 100 : number;
  return bytes > 0 ? Math.max(bytes, LOWEST_LIMIT) : 0;
}

/** Replicas and the primary have limits of their own, and a client inside the process has no connection to close. */
const counts = ({ type, link, closed }: Client): boolean =>
  (type === 'normal' || type === 'pubsub') && link.transport !== 'internal' && !closed;

/** `maxmemory-clients`: while all clients together hold more than that, the one that holds most is disconnected. */
export class ClientEviction {
  private limit = 0;
  /** What each client held when it was last looked at, and the sum of that. Both are empty without a limit. */
  private readonly known = new Map<Client, number>();
  private total = 0;

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { config, hooks } = this.engine;
    const follow = (): void => {
      this.limit = limitOf(config.values);
      this.recount();
    };
    follow();
    config.onChange(['maxmemory-clients', 'maxmemory'], follow);
    hooks.clientClosed.add((client) => this.limit > 0 && this.count(client));
    hooks.tick.add(() => this.limit > 0 && this.evict());
  }

  /** Call between commands, when the client's memory may have grown. */
  review(client: Client): void {
    if (this.limit === 0) return;
    this.count(client);
    if (this.total > this.limit) this.evict();
  }

  private count(client: Client): void {
    const bytes = counts(client) ? memoryOf(client) : 0;
    this.total += bytes - (this.known.get(client) ?? 0);
    if (bytes > 0) this.known.set(client, bytes);
    else this.known.delete(client);
  }

  private recount(): void {
    this.known.clear();
    this.total = 0;
    if (this.limit > 0) for (const client of this.engine.clients.values()) this.count(client);
  }

  private evict(): void {
    const { engine } = this;
    // Other clients may have shrunk since they were looked at, and nobody must go for that.
    this.recount();
    if (this.total <= this.limit) return;
    const largestFirst = [...this.known].filter(([client]) => client.evictable).sort((a, b) => b[1] - a[1]);
    for (const [client] of largestFirst) {
      if (this.total <= this.limit) return;
      engine.logger.notice(`Evicting client: ${clientLine(client, MAX_LOGGED_FIELD)}`);
      engine.stats.evictedClients++;
      client.link.close();
    }
  }
}
