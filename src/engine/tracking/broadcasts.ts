import { setImmediate } from '../../base/timers.ts';
import type { Client } from '../client.ts';
import { HEAP_BYTES } from '../heap-sizes.ts';
import type { Tracker } from './tracker.ts';

/** Changes that take more of the heap than this go out before the turn ends. */
const MAX_PENDING_BYTES = 2 * 2 ** 20;

export const bytesOfPrefix = (prefix: string): number => HEAP_BYTES.trackingPrefix + prefix.length;

interface Audience {
  readonly trackers: Set<Tracker>;
  /** The keys that changed since the last message, each with its writer if it had only one. */
  readonly changed: Map<string, Client | undefined>;
}

/** Tracking in BCAST mode. The changes of one turn of the event loop go out as one message a prefix. */
export class Broadcasts {
  private readonly byPrefix = new Map<string, Audience>();
  private readonly pending = new Set<Audience>();
  private pendingBytes = 0;

  get prefixes(): number {
    return this.byPrefix.size;
  }

  join(tracker: Tracker, prefix: string): void {
    const audience = this.byPrefix.get(prefix) ?? { trackers: new Set(), changed: new Map() };
    this.byPrefix.set(prefix, audience);
    audience.trackers.add(tracker);
    if (!tracker.prefixes.has(prefix)) tracker.client.hold(bytesOfPrefix(prefix));
    tracker.prefixes.add(prefix);
  }

  leave(tracker: Tracker): void {
    for (const prefix of tracker.prefixes) {
      tracker.client.release(bytesOfPrefix(prefix));
      const trackers = this.byPrefix.get(prefix)?.trackers;
      if (trackers?.delete(tracker) && trackers.size === 0) this.byPrefix.delete(prefix);
    }
  }

  note(key: string, writer: Client | undefined): void {
    for (const [prefix, audience] of this.byPrefix) {
      if (!key.startsWith(prefix)) continue;
      const { changed } = audience;
      if (!changed.has(key)) this.pendingBytes += HEAP_BYTES.trackedKey + key.length;
      changed.set(key, changed.has(key) && changed.get(key) !== writer ? undefined : writer);
      if (this.pending.size === 0) setImmediate(() => this.send());
      this.pending.add(audience);
    }
    if (this.pendingBytes > MAX_PENDING_BYTES) this.send();
  }

  private send(): void {
    for (const { trackers, changed } of this.pending) {
      const all = [...changed.keys()].sort();
      for (const tracker of trackers) {
        const keys = tracker.options.noLoop ? all.filter((key) => changed.get(key) !== tracker.client) : all;
        if (keys.length > 0) tracker.invalidate(keys);
      }
      changed.clear();
    }
    this.pending.clear();
    this.pendingBytes = 0;
  }
}
