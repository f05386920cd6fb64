import type { Client } from '../client.ts';

function link<Key, Item>(sets: Map<Key, Set<Item>>, key: Key, item: Item): void {
  sets.set(key, (sets.get(key) ?? new Set<Item>()).add(item));
}

function unlink<Key, Item>(sets: Map<Key, Set<Item>>, key: Key, item: Item): void {
  const set = sets.get(key);
  if (set?.delete(item) && set.size === 0) sets.delete(key);
}

/** Who listens to which name, for one kind of subscription. Both directions keep the order of subscribing. */
export class Subscriptions {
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

  add(client: Client, name: string): void {
    link(this.clientsByName, name, client);
    link(this.namesByClient, client, name);
  }

  remove(client: Client, name: string): void {
    unlink(this.clientsByName, name, client);
    unlink(this.namesByClient, client, name);
  }
}
