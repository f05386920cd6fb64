import { Slice } from '../bytes/slice.ts';
import type { Database } from '../store/database.ts';
import type { Client } from './client.ts';
import type { Engine } from './engine.ts';
import { HEAP_BYTES } from './heap-sizes.ts';

interface Watch {
  readonly watcher: Watcher;
  readonly db: Database;
  readonly key: string;
  /** The key had expired already, so reclaiming it changes nothing that the client could have seen. */
  expired: boolean;
}

interface Watcher {
  readonly client: Client;
  /** By `idOf`. */
  readonly watches: Map<string, Watch>;
  /** What its watches take on the heap. */
  bytes: number;
  broken: boolean;
}

const idOf = (db: number, key: Slice): string => key.toStringAfter(`${db} `);

/** A key is kept as it is, and within its id. */
const bytesOf = (key: Slice): number => HEAP_BYTES.watchedKey + 2 * key.length;

function stateOf({ db, key }: Pick<Watch, 'db' | 'key'>): 'absent' | 'expired' | 'live' {
  const entry = db.keys.findEvenIfExpired(Slice.from(key));
  if (!entry) return 'absent';
  return db.keys.hasExpired(entry) ? 'expired' : 'live';
}

/** The keys that clients WATCH. */
export class Watches {
  private readonly watchers = new Map<Client, Watcher>();
  private readonly byKey = new Map<string, Set<Watch>>();
  private stopListening: (() => void)[] = [];

  constructor(private readonly engine: Engine) {}

  install(): void {
    const { hooks, info } = this.engine;
    for (const hook of [hooks.transactionEnded, hooks.clientReset, hooks.clientClosed]) {
      hook.add((client) => this.clear(client));
    }
    hooks.describeClient.add((client, { flags, fields }) => {
      const { count, broken } = this.of(client);
      fields.watch = count;
      if (broken) flags.add('d');
    });
    info.add('Clients', () => ({ watching_clients: this.clients, total_watched_keys: this.keys }));
  }

  get clients(): number {
    return this.watchers.size;
  }

  get keys(): number {
    return this.byKey.size;
  }

  of(client: Client): { readonly count: number; readonly broken: boolean } {
    const watcher = this.watchers.get(client);
    return { count: watcher?.watches.size ?? 0, broken: watcher?.broken ?? false };
  }

  /** Watches all of the keys, or none if the heap has no room for them. */
  addAll(client: Client, keys: readonly Slice[]): void {
    const bytes = keys.reduce((sum, key) => sum + bytesOf(key), 0);
    this.engine.heap.ensureRoomToKeep(bytes, this.byKey.size + this.of(client).count);
    for (const key of keys) this.add(client, key);
  }

  private add(client: Client, name: Slice): void {
    if (this.watchers.size === 0) this.listen();
    const { db } = client;
    const id = idOf(db.number, name);
    const watcher = this.watchers.get(client) ?? { client, watches: new Map(), bytes: 0, broken: false };
    this.watchers.set(client, watcher);
    if (watcher.broken || watcher.watches.has(id)) return;
    const key = name.toString();
    watcher.bytes += bytesOf(name);
    client.hold(bytesOf(name));
    const watch = { watcher, db, key, expired: stateOf({ db, key }) === 'expired' };
    watcher.watches.set(id, watch);
    this.byKey.set(id, (this.byKey.get(id) ?? new Set<Watch>()).add(watch));
  }

  /** Whether no key of the client has changed or expired since it was watched. */
  hold(client: Client): boolean {
    const watcher = this.watchers.get(client);
    if (!watcher) return true;
    for (const watch of watcher.watches.values()) if (!watch.expired && stateOf(watch) === 'expired') return false;
    return !watcher.broken;
  }

  clear(client: Client): void {
    const watcher = this.watchers.get(client);
    if (!watcher) return;
    this.release(watcher);
    this.watchers.delete(client);
    if (this.watchers.size === 0) for (const stop of this.stopListening.splice(0)) stop();
  }

  private release(watcher: Watcher): void {
    const { client, watches } = watcher;
    client.release(watcher.bytes);
    watcher.bytes = 0;
    for (const [id, watch] of watches) {
      const others = this.byKey.get(id);
      if (others?.delete(watch) && others.size === 0) this.byKey.delete(id);
    }
    watches.clear();
  }

  private break(watcher: Watcher): void {
    watcher.broken = true;
    this.release(watcher);
  }

  private keyChanged(db: number, key: Slice): void {
    for (const watch of this.byKey.get(idOf(db, key)) ?? []) {
      if (watch.expired && stateOf(watch) === 'absent') watch.expired = false;
      else this.break(watch.watcher);
    }
  }

  private beforeReplacement(databases: readonly (number | undefined)[]): void {
    for (const watch of this.within(databases))
      if (!watch.expired && stateOf(watch) !== 'absent') this.break(watch.watcher);
  }

  private afterReplacement(databases: readonly (number | undefined)[]): void {
    for (const watch of this.within(databases)) {
      const state = stateOf(watch);
      if (state === 'live') this.break(watch.watcher);
      else watch.expired = state === 'expired';
    }
  }

  /** `undefined` stands for every database. */
  private *within(databases: readonly (number | undefined)[]): Iterable<Watch> {
    const everywhere = databases.includes(undefined);
    for (const watches of this.byKey.values()) {
      for (const watch of watches) if (everywhere || databases.includes(watch.db.number)) yield watch;
    }
  }

  private listen(): void {
    const { events } = this.engine.keyspace;
    this.stopListening = [
      events.changed.add((db, key, event) => this.engine.types.changesValue(event) && this.keyChanged(db, key)),
      // XGROUP CREATE may make a stream, with no other event than its group's.
      events.created.add((db, key) => this.keyChanged(db, key)),
      events.flushing.add((db) => this.beforeReplacement([db])),
      events.flushed.add((db) => this.afterReplacement([db])),
      events.swapping.add((first, second) => first !== second && this.beforeReplacement([first, second])),
      events.swapped.add((first, second) => first !== second && this.afterReplacement([first, second])),
    ];
  }
}
