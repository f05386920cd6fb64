import { Slice } from '../bytes/slice.ts';
import type { Entry } from './records.ts';
import type { StoreState } from './store-state.ts';

// Every change to a key passes through here: it is announced beforehand, and reported once afterwards. WATCH, blocked
// clients, notifications, tracking and snapshots all follow from that, so no handler has to know of them.

/** Borrowed until the next write to the keyspace. */
export const keyOf = ({ storage }: StoreState, entry: Entry): Slice => storage.records.key(entry, new Slice());

export const databaseOf = ({ storage }: StoreState, entry: Entry): number => storage.tableOf(entry).database;

/** Moves the key back in the order of eviction, and ends its idle time. */
export function countUse({ storage, now }: StoreState, entry: Entry): void {
  storage.records.setUsedAt(entry, now / 1000);
  storage.order?.use(storage.records.id(entry), now);
}

/** Call before the entry is changed or removed. */
export function announceChange(state: StoreState, entry: Entry): void {
  if (state.events.changing.active) state.events.changing.run(databaseOf(state, entry), entry);
}

export function reportCreation(state: StoreState, entry: Entry): void {
  if (state.events.created.active) state.events.created.run(databaseOf(state, entry), keyOf(state, entry), entry);
}

/** Reports a change that a command made to an entry that stays. Without an event it is only counted. */
export function reportChange(state: StoreState, entry: Entry, event: string | undefined): void {
  const { changed } = state.events;
  state.lastWritten = state.storage.records.id(entry);
  state.changes++;
  if (state.limits.onlyChangesAreUses) countUse(state, entry);
  if (event && changed.active) changed.run(databaseOf(state, entry), keyOf(state, entry), event);
}

export function reportMembers(state: StoreState, entry: Entry, event: string, members: readonly Slice[]): void {
  const { membersChanged } = state.events;
  if (membersChanged.active) membersChanged.run(databaseOf(state, entry), keyOf(state, entry), event, members);
}

/** Removes a key and reports why. That alone does not count as a command's change, so it is not logged as one. */
export function removeAndReport(
  state: StoreState,
  entry: Entry,
  reason: 'del' | 'expired' | 'evicted',
  event: string = reason,
): void {
  const { changed } = state.events;
  announceChange(state, entry);
  if (reason === 'expired') state.stats.expiredKeys++;
  if (reason === 'evicted') state.stats.evictedKeys++;
  const db = databaseOf(state, entry);
  const key = changed.active ? keyOf(state, entry) : undefined;
  state.storage.remove(entry);
  if (key) changed.run(db, key, event);
}
