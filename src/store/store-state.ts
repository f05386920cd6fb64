import type { Collection, CollectionContext } from './collection.ts';
import { KeyspaceEvents } from './events.ts';
import { Limits, NO_LIMITS } from './limits.ts';
import { Storage } from './storage.ts';
import type { TypeTags } from './type-tags.ts';

/**
 * What a key past its deadline looks like. A replica, or a paused primary, `hide`s it and waits for the primary's DEL,
 * so that the two cannot drift. Commands replayed from a log or a primary `ignore` deadlines, as they held back then.
 */
export type ExpiryMode = 'remove' | 'hide' | 'ignore';

export class KeyspaceStats {
  hits = 0;
  misses = 0;
  /** Strings written whole, by SET and its kind. */
  sets = 0;
  expiredKeys = 0;
  expiredMembers = 0;
  /** Those of them that active expiry found, and no command. */
  activelyExpiredKeys = 0;
  activelyExpiredMembers = 0;
  evictedKeys = 0;
}

export interface StoreOptions {
  readonly databases: number;
  readonly context: CollectionContext<string>;
  readonly tags: TypeTags;
  /** Throws if the JavaScript heap is too full for the running command to open another collection. */
  readonly ensureHeapRoom?: () => void;
}

/** The data that all databases of one keyspace share. It has no behaviour of its own. */
export class StoreState {
  readonly events = new KeyspaceEvents();
  /** Flushing all keys replaces the storage and its limits, so hold on to neither. */
  storage: Storage;
  limits: Limits;
  stats = new KeyspaceStats();
  /** The time of the running command, in Unix milliseconds. */
  now = 0;
  /**
   * In Redis a key outlives the millisecond of its deadline, which nobody can observe in real time. Fake timers stop on
   * exactly that millisecond, so with them this is 1, and advancing by a TTL expires the key.
   */
  expiryLeadMs = 0;
  expiryMode: ExpiryMode = 'remove';
  /** For DEBUG: lookups find what has expired, and leave it to active expiry. */
  showsExpired = false;
  /** False while a client with CLIENT NO-TOUCH runs a command. */
  touches = true;
  /** False while an observer runs a command: its lookups are neither hits nor misses. */
  countsLookups = true;
  /** How many changes commands have made. Expiry and eviction do not count. */
  changes = 0;
  /** The id of the key that the running command wrote last. Eviction spares that key as long as another can go. */
  lastWritten = 0;
  /** Collections that were created for the running command. Those that it leaves unchanged vanish again. */
  readonly unreported: Collection[] = [];

  constructor(readonly options: StoreOptions) {
    const { random } = options.context;
    this.storage = new Storage(options.databases, random);
    this.limits = new Limits(NO_LIMITS, this.storage, random);
  }
}
