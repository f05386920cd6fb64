import { Hook } from '../base/hook.ts';
import type { Slice } from '../bytes/slice.ts';
import type { MemberExpiry } from './collection.ts';
import type { Entry } from './records.ts';

// The names of keyspace notifications. Each type of collection has its own list. A key's removal is reported as `del`,
// `rename_from`, `move_from`, `expired` or `evicted`.

export const GENERIC_EVENTS = [
  ...['del', 'expire', 'persist', 'rename_from', 'rename_to', 'move_from', 'move_to', 'copy_to', 'restore'],
] as const;
export type GenericEvent = (typeof GENERIC_EVENTS)[number];

export const STRING_EVENTS = ['set', 'setrange', 'incrby', 'incrbyfloat', 'append', 'setbit', 'pfadd'] as const;
/** `pfcount` reports that a HyperLogLog cached its count. It is never published to clients. */
export type StringEvent = (typeof STRING_EVENTS)[number] | 'pfcount';

/**
 * Everything that follows from a change hangs here, not in handlers. `db` is a database's number, and keys are borrowed.
 * A listener may read the keyspace with `findEvenIfExpired`, but must not change it.
 */
export class KeyspaceEvents {
  /** The entry is about to be changed or removed. */
  readonly changing = new Hook<[db: number, entry: Entry]>();
  /** A key was created. `changed` is run for it next. */
  readonly created = new Hook<[db: number, key: Slice, entry: Entry]>();
  readonly changed = new Hook<[db: number, key: Slice, event: string]>();
  /** A key's value was replaced as a whole. SET and the storing commands run it before `changed`, the others after. */
  readonly overwritten = new Hook<[db: number, key: Slice, typeChanged: boolean]>();
  /** Follows `changed` where the change was to named members, as a hash's fields are. */
  readonly membersChanged = new Hook<[db: number, key: Slice, event: string, members: readonly Slice[]]>();
  /** A read found no such key. */
  readonly missed = new Hook<[db: number, key: Slice]>();
  /** Members of a collection expired. `changed` is run for its key next. */
  readonly membersExpired = new Hook<[db: number, key: Slice, members: readonly Slice[], how: MemberExpiry]>();
  /** One database, or all of them when `db` is undefined, is about to lose its keys. */
  readonly flushing = new Hook<[db: number | undefined]>();
  /** The keys are gone. After `Keyspace.adopt`, others have taken their place. */
  readonly flushed = new Hook<[db: number | undefined]>();
  readonly swapping = new Hook<[first: number, second: number]>();
  readonly swapped = new Hook<[first: number, second: number]>();
}
