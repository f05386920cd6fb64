import type { Client } from '../client.ts';
import { HEAP_BYTES } from '../heap-sizes.ts';

function link<Key, Item>(sets: Map<Key, Set<Item>>, key: Key, item: Item): void {
  sets.set(key, (sets.get(key) ?? new Set<Item>()).add(item));
}

function unlink<Key, Item>(sets: Map<Key, Set<Item>>, key: Key, item: Item): void {
  const set = sets.get(key);
  if (set?.delete(item) && set.size === 0) sets.delete(key);
}

/** Who listens to which name, for one kind of subscription. Both directions keep the order of subscribing. */
export class Subscriptions {
  /** The memory that they take. */
  bytes = 0;
  private readonly clientsByName = new Map<string, Set<Client>>();
  private readonly namesByClient = new Map<Client, Set<string>>();

  /** Only names that have a subscriber. */
  get byName(): ReadonlyMap<string, ReadonlySet<Client>> {
    return this.clientsByName;
  }

  namesOf(client: Client): string[] {
    return [...(this.namesByClient.get(client) ?? [])];
  }

  countOf(client: Client): number {
    return this.namesByClient.get(client)?.size ?? 0;
  }

  private has(client: Client, name: string): boolean {
    return this.namesByClient.get(client)?.has(name) ?? false;
  }

  add(client: Client, name: string): void {
    if (this.has(client, name)) return;
    this.bytes += HEAP_BYTES.subscription + name.length;
    client.hold(HEAP_BYTES.subscription + name.length);
    link(this.clientsByName, name, client);
    link(this.namesByClient, client, name);
  }

  remove(client: Client, name: string): void {
    if (!this.has(client, name)) return;
    this.bytes -= HEAP_BYTES.subscription + name.length;
    client.release(HEAP_BYTES.subscription + name.length);
    unlink(this.clientsByName, name, client);
    unlink(this.namesByClient, client, name);
  }
}
