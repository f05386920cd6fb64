import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { HashValue } from '../../types/hash/hash.ts';
import { traitsOf } from '../shared/traits.ts';

export const FIELD_LIST_SYNTAX = 'FIELDS numfields:int field...';

/** The `now` for a hash's reading methods. Only a replica or a paused primary holds expired fields that it must hide. */
export const hideBefore = ({ engine, db }: Call): number => (engine.keyspace.state.expiryMode === 'hide' ? db.now : 0);

/** Redis changes a hash's encoding as soon as a command may give its fields TTLs. Valkey waits until one has. */
export function expectDeadlines(call: Call, hash: HashValue): void {
  if (traitsOf(call).packsFieldTtls) hash.expectDeadlines();
}

/** Announces and logs that fields were deleted, because they were given a time in the past. */
export function reportOverdue(call: Call, key: Slice, hash: HashValue, fields: readonly Slice[]): void {
  call.db.collections.changed(hash, traitsOf(call).pastTimeExpires ? 'hexpired' : 'hdel', fields);
  call.log.insteadExpireMembers('HDEL', key, fields);
}

/** HPEXPIREAT without options is understood by every release that has field TTLs. */
export function logDeadline({ log }: Call, key: Slice, fields: readonly Slice[], deadline: number): void {
  if (log.active) log.insteadAll(['HPEXPIREAT', key, deadline, 'FIELDS', fields.length, ...fields]);
}
