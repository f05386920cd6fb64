import type { Call } from '../call.ts';
import type { Client } from '../client.ts';
import type { Engine } from '../engine.ts';
import { HEAP_BYTES } from '../heap-sizes.ts';
import { Broadcasts, bytesOfPrefix } from './broadcasts.ts';
import { ReadKeys } from './read-keys.ts';
import { Tracker, type TrackingOptions } from './tracker.ts';

/** The most keys, whatever `tracking-table-max-keys` says: half of what a Map holds. */
const MAX_KEYS = 2 ** 23;
/** The table fills by itself and can do without any key, so it must never be why the heap is full. */
const MAX_SHARE_OF_HEAP = 1 / 8;

/** Client-side caching: remembers who may hold a copy of which key, and tells them when it changes. */
export class Tracking {
  readonly readKeys = new ReadKeys();
  readonly broadcasts = new Broadcasts();
  /** By client id. */
  private readonly trackers = new Map<number, Tracker>();
  private stopListening: (() => void)[] = [];

  constructor(private readonly engine: Engine) {}

  get clients(): number {
    return this.trackers.size;
  }

  of(client: Client): Tracker | undefined {
    return this.trackers.get(client.id);
  }

  /** For a client that already tracks, it replaces the options and adds the prefixes. */
  enable(client: Client, options: TrackingOptions, prefixes: readonly string[]): void {
    if (client.closed) return;
    const bytes = prefixes.reduce((sum, prefix) => sum + bytesOfPrefix(prefix), 0);
    if (bytes > 0) this.engine.heap.ensureRoomToKeep(bytes, this.broadcasts.prefixes);
    if (this.stopListening.length === 0) this.listen();
    const tracker = this.of(client) ?? new Tracker(client, options);
    tracker.options = options;
    tracker.redirectBroken = false;
    this.trackers.set(client.id, tracker);
    if (options.mode !== 'bcast') return;
    for (const prefix of prefixes.length > 0 ? prefixes : ['']) this.broadcasts.join(tracker, prefix);
  }

  /** The keys that it read stay in the table until they change: finding them would take a walk over all. */
  disable(client: Client): void {
    const tracker = this.of(client);
    if (!tracker) return;
    this.trackers.delete(client.id);
    this.broadcasts.leave(tracker);
  }

  private listen(): void {
    const { hooks, keyspace } = this.engine;
    this.stopListening = [
      hooks.afterCommand.add((call) => this.rememberReads(call)),
      hooks.commandRefused.add((client) => {
        const tracker = this.of(client);
        if (tracker && !client.transaction) tracker.excepted = false;
      }),
      hooks.unitEnded.add((client) => this.endUnit(client)),
      keyspace.events.changed.add(
        (_, key, event) => this.engine.types.changesValue(event) && this.keyChanged(key.toString(), event),
      ),
      keyspace.events.flushed.add(() => this.invalidateAll()),
    ];
  }

  /** A script's reads count for the client that called it, and the keys that it merely declares do not. */
  private rememberReads({ command, args }: Call): void {
    const { client } = this.engine.executor;
    const tracker = client && this.of(client);
    if (!tracker?.caches || !command.has('readonly') || command.group === 'scripting') return;
    for (const { index } of command.keysOf(args) ?? []) this.remember(args.at(index).toString(), tracker);
  }

  /** A key that the heap has no room for is invalidated at once, so the client keeps no copy that could go stale. */
  private remember(key: string, tracker: Tracker): void {
    const { readKeys } = this;
    if (this.engine.heap.hasRoomToKeep(HEAP_BYTES.trackedKey + key.length, readKeys.size)) {
      readKeys.add(key, tracker.client.id);
    } else tracker.invalidate([key]);
  }

  private keyChanged(key: string, event: string): void {
    const { client } = this.engine.executor;
    const byServer = event === 'expired' || event === 'hexpired' || event === 'evicted';
    this.broadcasts.note(key, byServer ? undefined : client);
    this.invalidate(key, client);
  }

  private invalidate(key: string, writer?: Client): void {
    for (const id of this.readKeys.take(key) ?? []) {
      const tracker = this.trackers.get(id);
      if (!tracker || tracker.options.mode === 'bcast') continue;
      if (!tracker.options.noLoop || tracker.client !== writer) tracker.invalidate([key]);
    }
  }

  private invalidateAll(): void {
    for (const tracker of this.trackers.values()) tracker.invalidate();
    this.readKeys.clear();
  }

  private endUnit(client: Client | undefined): void {
    const { readKeys } = this;
    const tracker = client && this.of(client);
    // CLIENT CACHING lasts for the next command that is not CLIENT, or for a whole transaction.
    if (tracker && !client.transaction && client.call?.command.parent?.name !== 'client') tracker.excepted = false;
    const limit = Math.min(Number(this.engine.config.values['tracking-table-max-keys']) || MAX_KEYS, MAX_KEYS);
    const mostBytes = this.engine.heap.limit * MAX_SHARE_OF_HEAP;
    while (readKeys.size > limit || readKeys.bytes > mostBytes) this.invalidate(readKeys.nextEldest());
    if (!client) readKeys.releaseCursor();
    if (this.trackers.size === 0 && readKeys.size === 0) for (const stop of this.stopListening.splice(0)) stop();
  }
}
