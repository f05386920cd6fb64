import { ReplyError } from '../base/errors.ts';
import { mergeSort } from '../base/merge-sort.ts';
import type { Random } from '../base/random.ts';
import { type EvictionOrder, FrequencyOrder, QueueOrder } from './eviction-orders.ts';
import { type Entry, HAS_DEADLINE } from './records.ts';
import type { Storage } from './storage.ts';

export const EVICTION_POLICIES = [
  'volatile-lru',
  'volatile-lfu',
  'volatile-random',
  'volatile-ttl',
  'volatile-lrm',
  'allkeys-lru',
  'allkeys-lfu',
  'allkeys-random',
  'allkeys-lrm',
  'noeviction',
  'allkeys-fifo',
] as const;
export type EvictionPolicy = (typeof EVICTION_POLICIES)[number];

/** For each of the limits, 0 means that there is none. */
export interface LimitSettings {
  readonly maxMemory: number;
  readonly maxKeys: number;
  /** Counted as key lengths plus value lengths. */
  readonly capacityBytes: number;
  readonly policy: EvictionPolicy;
  readonly lfuDecayMs: number;
}

export const NO_LIMITS: LimitSettings = {
  maxMemory: 0,
  maxKeys: 0,
  capacityBytes: 0,
  policy: 'noeviction',
  lfuDecayMs: 0,
};

/** What a write would do to the figures that `max-keys` and `capacity-mb` limit. */
export interface PlannedWrite {
  readonly newKeys: number;
  /** How many more bytes would be stored. It is negative if the write replaces something larger. */
  readonly growth: number;
  /** The length of the keys and values that it writes. */
  readonly ownBytes: number;
  /** The bytes of the keys with a deadline that it replaces, which eviction cannot free a second time. */
  readonly replacedExpiringBytes?: number;
}

/** A result of this size is granted under any `maxmemory`. */
const SMALL_RESULT_BYTES = 8 * 2 ** 20;

const outOfRoom = (cause: string): ReplyError => new ReplyError(`OOM command not allowed when ${cause}.`);

/** Judges one storage against the limits, and chooses whom to evict. */
export class Limits {
  readonly any: boolean;
  /** Whether writes must ask for room first. */
  readonly strict: boolean;
  /** Under LRM, a change counts as a use of a key, and a lookup does not. */
  readonly onlyChangesAreUses: boolean;
  private readonly expiringOnly: boolean;

  constructor(
    readonly settings: LimitSettings,
    private readonly storage: Storage,
    private readonly random: Random,
  ) {
    this.strict = settings.maxKeys > 0 || settings.capacityBytes > 0;
    this.any = this.strict || settings.maxMemory > 0;
    this.expiringOnly = settings.policy.startsWith('volatile');
    this.onlyChangesAreUses = settings.policy.endsWith('lrm');
  }

  get exceeded(): boolean {
    return this.overMemory || !this.fits(0, 0);
  }

  /** The error for a command that needs memory while nothing more can be evicted. */
  get refusal(): ReplyError | undefined {
    if (this.overMemory) return outOfRoom("used memory > 'maxmemory'");
    // A collection's growth is not known beforehand, so no check before the write can hold it to the capacity.
    return this.isOverCapacity(this.storage.payloadBytes) ? outOfRoom("stored bytes > 'capacity-mb'") : undefined;
  }

  /** Whether that many more keys and bytes stay within `max-keys` and `capacity-mb`. */
  fits(keys: number, bytes: number): boolean {
    const { maxKeys, capacityBytes } = this.settings;
    if (maxKeys > 0 && this.storage.keys + keys > maxKeys) return false;
    return capacityBytes === 0 || this.storage.payloadBytes + bytes <= capacityBytes;
  }

  /** Throws OOM unless the evictions after the command can make up for the write. */
  ensureEvictionMakesRoom({ newKeys, growth, ownBytes, replacedExpiringBytes = 0 }: PlannedWrite): void {
    const { maxKeys, policy } = this.settings;
    const { storage } = this;
    if (this.isOverCapacity(ownBytes)) throw outOfRoom("the value is larger than 'capacity-mb'");
    const evictsAny = policy.startsWith('allkeys');
    const spareKeys = evictsAny ? storage.keys : this.expiringOnly ? storage.deadlines.size : 0;
    const otherExpiringBytes = storage.expiringPayloadBytes - replacedExpiringBytes;
    const spareBytes = evictsAny ? storage.payloadBytes : this.expiringOnly ? otherExpiringBytes : 0;
    if (newKeys > 0 && maxKeys > 0 && storage.keys + newKeys - spareKeys > maxKeys) {
      throw outOfRoom("the number of keys would be > 'max-keys'");
    }
    if (growth > 0 && this.isOverCapacity(storage.payloadBytes + growth - spareBytes)) {
      throw outOfRoom("stored bytes would be > 'capacity-mb'");
    }
  }

  /** Throws OOM unless `bytes` that are no part of the data fit in `maxmemory`. Data that can be evicted is not counted. */
  ensureRoomBesideData(bytes: number): void {
    const { maxMemory, policy } = this.settings;
    const dataBytes = policy === 'noeviction' ? this.storage.usedBytes : 0;
    if (maxMemory > 0 && dataBytes + bytes > maxMemory) throw outOfRoom("used memory > 'maxmemory'");
  }

  /**
   * Throws OOM if what a read gathers would alone be larger than `maxmemory`. The data is not added to it, and a result
   * may always be as large as the data, so that a full server can still be read.
   */
  ensureResultFits(bytes: number): void {
    const { maxMemory } = this.settings;
    if (maxMemory > 0 && bytes > Math.max(maxMemory, this.storage.usedBytes, SMALL_RESULT_BYTES)) {
      throw outOfRoom("its result would be > 'maxmemory'");
    }
  }

  /** Returns the id to evict, or 0. `spared` is chosen only if there is no other, or if it would not fit even alone. */
  victim(spared: number): number {
    if (this.settings.capacityBytes > 0 && this.cannotStay(spared)) return spared;
    return this.victimExcept(spared) || this.victimExcept(0);
  }

  /**
   * Gives the storage the eviction order that the policy needs. The order of the `previous` settings is kept if it
   * fits.
   */
  prepareOrder(previous: LimitSettings | undefined, now: number): void {
    const { storage, settings } = this;
    // OBJECT FREQ shows the counts, so they are kept even without a limit.
    if (!this.any && !settings.policy.endsWith('lfu')) storage.order = undefined;
    else if (!storage.order || previous?.policy !== settings.policy) storage.order = this.buildOrder(now);
    if (storage.order instanceof FrequencyOrder) storage.order.decayMs = settings.lfuDecayMs;
    storage.ordersExpiringOnly = this.expiringOnly;
  }

  private get overMemory(): boolean {
    return this.settings.maxMemory > 0 && this.storage.usedBytes > this.settings.maxMemory;
  }

  private isOverCapacity(bytes: number): boolean {
    return this.settings.capacityBytes > 0 && bytes > this.settings.capacityBytes;
  }

  private cannotStay(id: number): boolean {
    const { storage } = this;
    if (this.settings.policy === 'noeviction' || !storage.ids.has(id)) return false;
    const entry = storage.entryOf(id);
    return this.isOverCapacity(this.expiringOnly ? storage.expiringPayloadOf(entry) : storage.payloadOf(entry));
  }

  private victimExcept(spared: number): number {
    const { storage, settings } = this;
    const { heap } = storage.deadlines;
    if (storage.order) return storage.order.victim(spared);
    if (settings.policy === 'volatile-ttl') return heap.firstExcept(spared);
    if (settings.policy === 'noeviction') return 0;
    const candidates = this.expiringOnly ? heap.size : storage.keys;
    while (candidates > 0) {
      const id = this.expiringOnly ? heap.at(this.random.below(candidates)) : this.anyKey();
      if (id !== spared) return id;
      if (candidates === 1) break;
    }
    return 0;
  }

  private anyKey(): number {
    let rank = this.random.below(this.storage.keys);
    for (const { index } of this.storage.tables) {
      if (rank < index.size) return this.storage.records.id(index.pick() as Entry);
      rank -= index.size;
    }
    return 0;
  }

  /** Keys that exist already are ranked by the second of their last use, because that is all the history they have. */
  private buildOrder(now: number): EvictionOrder | undefined {
    const { policy, lfuDecayMs } = this.settings;
    if (!/lru|lrm|lfu|fifo/.test(policy)) return undefined;
    const order = policy.endsWith('lfu') ? new FrequencyOrder(lfuDecayMs) : new QueueOrder(!policy.endsWith('fifo'));
    const { storage } = this;
    const { ids, records } = storage;
    const present = new Int32Array(storage.keys);
    for (let index = 0, id = ids.after(0); id !== 0; id = ids.after(id)) present[index++] = id;
    const usedAt = new Int32Array(ids.highest + 1);
    for (const id of present) usedAt[id] = records.usedAt(storage.entryOf(id));
    for (const id of mergeSort(present, (a, b) => (usedAt[a] - usedAt[b]) | 0)) {
      order.admit(id, now);
      if (!this.expiringOnly || records.has(storage.entryOf(id), HAS_DEADLINE)) order.enlist(id);
    }
    return order;
  }
}
