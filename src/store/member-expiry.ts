import { announceChange, databaseOf, keyOf, removeAndReport, reportMembers } from './changes.ts';
import type { Collection } from './collection.ts';
import { noteNewContent, unpackInto } from './packing.ts';
import type { Entry } from './records.ts';
import type { StoreState } from './store-state.ts';

/** Removes up to `limit` expired members, and the key with the last member. Returns whether the key stays. */
export function expireMembers(state: StoreState, entry: Entry, limit: number): boolean {
  const { storage, events, options } = state;
  const now = state.now + state.expiryLeadMs;
  if ((storage.memberDeadlineOf(entry) ?? Infinity) >= now) return true;
  const { Value, memberExpiry } = options.tags.typeOf(storage.records.tag(entry));
  if (!memberExpiry) throw new Error(`${Value.name} has members with deadlines, but its type has no memberExpiry`);
  const collection = (storage.objectOf(entry) ?? unpackInto(storage, entry, new Value(options.context))) as Collection;
  announceChange(state, entry);
  const members = collection.expireMembers(now, limit);
  noteNewContent(storage, entry, collection);
  if (members.length === 0) return true;
  state.stats.expiredMembers += members.length;
  events.membersExpired.run(databaseOf(state, entry), keyOf(state, entry), members, memberExpiry);
  events.changed.run(databaseOf(state, entry), keyOf(state, entry), memberExpiry.event);
  reportMembers(state, entry, memberExpiry.event, members);
  if (collection.size === 0) removeAndReport(state, entry, 'del');
  return collection.size > 0;
}
