import { inspect } from 'node:util';
import { ConfigurationError } from '../base/errors.ts';
import { checkOptions } from '../base/options.ts';
import { wallClockMs } from '../base/timers.ts';
import { FloatColumn } from '../store/columns.ts';
import { Deadlines } from '../store/deadlines.ts';
import { type EvictionOrder, FrequencyOrder, QueueOrder } from '../store/eviction-orders.ts';
import { BurstClock } from './burst-clock.ts';
import {
  CACHE_RULES,
  type CacheOptions,
  type CachePolicy,
  type CacheSetOptions,
  MOST_KEYS,
  type RemovalReason,
  ttlOf,
} from './options.ts';
import { measure } from './sizes.ts';
import { type Sweep, sweepInBackground } from './sweeper.ts';

/** Under `lfu`, use counts halve this often, as the server's do by default. */
const LFU_DECAY_MS = 60_000;

export interface CacheStats {
  hits: number;
  misses: number;
  evictions: number;
  expirations: number;
  size: number;
}

/** The cache's contents, by the small ids that the server's eviction and expiry code works with. */
class Contents<Value> {
  readonly ids = new Map<string, number>();
  /** Id 0 means none, so it is never handed out. */
  readonly keys: string[] = [''];
  readonly values: (Value | undefined)[] = [undefined];
  readonly freeIds: number[] = [];
  readonly sizes = new FloatColumn();
  readonly deadlines = new Deadlines();
  readonly order: EvictionOrder;
  bytes = 0;

  constructor(policy: CachePolicy) {
    this.order = policy === 'lfu' ? new FrequencyOrder(LFU_DECAY_MS) : new QueueOrder(policy === 'lru');
  }
}

/** A synchronous cache inside the process. It holds any JavaScript value, by reference, under a string key. */
export class Cache<Value = unknown> {
  private contents: Contents<Value>;
  private readonly counts = { hits: 0, misses: 0, evictions: 0, expirations: 0 };
  private readonly options: CacheOptions<Value>;
  private readonly policy: CachePolicy;
  private readonly maxKeys: number;
  private readonly maxBytes: number | undefined;
  private readonly clock: BurstClock;
  /** Set while a background sweep is scheduled, which holds it only weakly. */
  private sweep: Sweep | undefined = undefined;

  /** Throws a ConfigurationError that names a bad option. */
  constructor(options: CacheOptions<Value> = {}) {
    checkOptions(options, CACHE_RULES);
    this.options = { ...options };
    this.policy = options.policy ?? 'lru';
    this.maxKeys = options.maxKeys ?? MOST_KEYS;
    this.maxBytes = options.maxBytes;
    this.clock = new BurstClock(options.now ?? wallClockMs, options.now !== undefined);
    this.contents = new Contents(this.policy);
  }

  /** The number of keys, with those that have expired and were not removed yet. */
  get size(): number {
    return this.contents.ids.size;
  }

  /** The value, or undefined when the key is absent or has expired. */
  get(key: string): Value | undefined {
    const id = this.liveId(key);
    if (id === undefined) {
      this.counts.misses++;
      return undefined;
    }
    this.counts.hits++;
    this.contents.order.use(id, this.policy === 'lfu' ? this.clock.now() : 0);
    return this.contents.values[id];
  }

  /** Whether the key is there. It counts as neither a use, a hit nor a miss. */
  has(key: string): boolean {
    return this.liveId(key) !== undefined;
  }

  /** The milliseconds that the key has left: Infinity without a deadline, undefined when it is absent. */
  ttlMs(key: string): number | undefined {
    const id = this.liveId(key);
    if (id === undefined) return undefined;
    const { deadlines } = this.contents;
    return deadlines.has(id) ? Math.max(0, Number(deadlines.get(id)) - this.clock.now()) : Infinity;
  }

  /** The keys that have not expired, in the order in which they were added. */
  keys(): string[] {
    this.removeExpired();
    return [...this.contents.ids.keys()];
  }

  /** Stores a value with a new lifetime, and evicts other keys as the limits require. A refused value changes nothing. */
  set(key: string, value: Value, options?: CacheSetOptions): this {
    if (typeof key !== 'string') throw new ConfigurationError(`key must be a string, not ${inspect(key)}`);
    const ttlMs = ttlOf(options) ?? this.options.defaultTtlMs ?? Infinity;
    const bytes = this.maxBytes === undefined ? 0 : measure(key, value, this.maxBytes, this.options.sizeOf);
    const { contents } = this;
    const now = ttlMs < Infinity || contents.deadlines.size > 0 || this.policy === 'lfu' ? this.clock.now() : 0;

    const known = contents.ids.get(key);
    const id = known ?? this.add(key);
    const old = contents.values[id];
    const reason = known !== undefined && this.isDue(id, now) ? 'expired' : 'replaced';
    if (known !== undefined && reason === 'replaced') contents.order.use(id, now);
    else this.enrol(id, now, known !== undefined);
    contents.values[id] = value;
    this.setBytes(id, bytes);
    this.setDeadline(id, now + ttlMs);
    try {
      if (known !== undefined) this.report(key, old as Value, reason);
    } finally {
      this.evict(id, now);
    }
    return this;
  }

  /** Returns whether the key was there. */
  delete(key: string): boolean {
    const id = this.liveId(key);
    if (id !== undefined) this.remove(id, 'deleted');
    return id !== undefined;
  }

  /** Removes every key. The counts of `stats` stay. */
  clear(): void {
    const { ids, values, deadlines } = this.contents;
    // A sweep may be under way, if this is called from `onRemove`, and must find nothing more.
    deadlines.clear();
    this.contents = new Contents(this.policy);
    if (this.options.onRemove) for (const [key, id] of ids) this.report(key, values[id] as Value, 'cleared');
  }

  /** Removes the keys that have expired, and returns how many. That also happens in the background. */
  removeExpired(): number {
    const now = this.clock.now();
    let removed = 0;
    for (let id = this.contents.deadlines.firstDue(now); id !== 0; id = this.contents.deadlines.firstDue(now)) {
      this.remove(id, 'expired');
      removed++;
    }
    return removed;
  }

  stats(): CacheStats {
    return { ...this.counts, size: this.size };
  }

  private liveId(key: string): number | undefined {
    const { ids, deadlines } = this.contents;
    const id = ids.get(key);
    // The cache's earliest deadline is in the processor's cache, where this key's may not be.
    if (id === undefined || deadlines.size === 0 || this.clock.isFarAhead(deadlines.heap.floor)) return id;
    if (!deadlines.has(id) || this.clock.isFarAhead(deadlines.heap.priorityOf(id))) return id;
    if (!deadlines.isDue(id, this.clock.now())) return id;
    this.remove(id, 'expired');
    return undefined;
  }

  private isDue(id: number, now: number): boolean {
    const { deadlines } = this.contents;
    return deadlines.size > 0 && deadlines.heap.floor < now && deadlines.has(id) && deadlines.isDue(id, now);
  }

  private add(key: string): number {
    const { ids, keys, freeIds, sizes } = this.contents;
    const id = freeIds.pop() ?? keys.length;
    keys[id] = key;
    ids.set(key, id);
    if (this.maxBytes !== undefined) sizes.set(id, 0);
    return id;
  }

  /** A key that had expired starts afresh. */
  private enrol(id: number, now: number, again: boolean): void {
    const { order } = this.contents;
    if (again) order.delist(id);
    order.admit(id, now);
    order.enlist(id);
  }

  private setBytes(id: number, bytes: number): void {
    if (this.maxBytes === undefined) return;
    const { contents } = this;
    contents.bytes += bytes - contents.sizes.get(id);
    contents.sizes.set(id, bytes);
  }

  private setDeadline(id: number, deadline: number): void {
    const { deadlines } = this.contents;
    if (deadlines.size > 0 && deadlines.has(id)) {
      if (deadline === Infinity) deadlines.remove(id);
      else deadlines.change(id, deadline);
    } else if (deadline < Infinity) {
      deadlines.add(id, deadline);
      if (!this.sweep) this.startSweeping();
    }
  }

  private evict(spared: number, now: number): void {
    while (this.size > this.maxKeys || this.contents.bytes > (this.maxBytes ?? 0)) {
      const { deadlines, order } = this.contents;
      const expired = deadlines.firstDue(now);
      const nearest = this.policy === 'ttl' ? deadlines.heap.firstExcept(spared) : 0;
      this.remove(expired || nearest || order.victim(spared), expired ? 'expired' : 'evicted');
    }
  }

  private remove(id: number, reason: RemovalReason): void {
    const { ids, keys, values, freeIds, order } = this.contents;
    const key = keys[id];
    const value = values[id] as Value;
    this.setBytes(id, 0);
    this.setDeadline(id, Infinity);
    order.delist(id);
    ids.delete(key);
    keys[id] = '';
    values[id] = undefined;
    freeIds.push(id);
    this.report(key, value, reason);
  }

  private report(key: string, value: Value, reason: RemovalReason): void {
    if (reason === 'evicted') this.counts.evictions++;
    if (reason === 'expired') this.counts.expirations++;
    this.options.onRemove?.(key, value, reason);
  }

  private startSweeping(): void {
    this.sweep = (stopAt) => {
      const finished = this.contents.deadlines.sweep(this.clock.now(), stopAt, (id) => this.remove(id, 'expired'));
      if (this.contents.deadlines.size > 0) return finished ? 'finished' : 'unfinished';
      this.sweep = undefined;
      return 'empty';
    };
    sweepInBackground(new WeakRef(this.sweep));
  }
}
