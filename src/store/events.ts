import { Hook } from '../base/hook.ts';
import type { Slice } from '../bytes/slice.ts';
import type { Entry } from './records.ts';

/** The names of keyspace notifications, by the class that `notify-keyspace-events` gives them. */
export const KEY_EVENTS = {
  generic: ['del', 'expire', 'persist', 'rename_from', 'rename_to', 'move_from', 'move_to', 'copy_to', 'restore'],
  string: ['set', 'setrange', 'incrby', 'incrbyfloat', 'append', 'setbit', 'pfadd'],
  list: ['lpush', 'rpush', 'lpop', 'rpop', 'linsert', 'lset', 'lrem', 'ltrim', 'sortstore'],
  set: ['sadd', 'srem', 'spop', 'sinterstore', 'sunionstore', 'sdiffstore'],
  hash: ['hset', 'hincrby', 'hincrbyfloat', 'hdel', 'hexpire', 'hpersist', 'hexpired'],
  zset: [
    ...['zadd', 'zincr', 'zrem', 'zremrangebyscore', 'zremrangebyrank', 'zremrangebylex', 'zpopmin', 'zpopmax'],
    ...['zinterstore', 'zunionstore', 'zdiffstore', 'zrangestore', 'georadiusstore', 'geosearchstore'],
  ],
  stream: [
    ...['xadd', 'xtrim', 'xdel', 'xsetid', 'xgroup-create', 'xgroup-setid', 'xgroup-destroy'],
    ...['xgroup-createconsumer', 'xgroup-delconsumer'],
  ],
  expired: ['expired'],
  evicted: ['evicted'],
} as const;

/**
 * What happened to a key. The removals are `del`, `rename_from`, `move_from`, `expired` and `evicted`. `pfcount`, a
 * cached count, is never published.
 */
export type KeyEvent = (typeof KEY_EVENTS)[keyof typeof KEY_EVENTS][number] | 'pfcount';

/**
 * Everything that follows from a change hangs here, not in handlers. `db` is a database's number, and keys are borrowed.
 * A listener may read the keyspace with `peek`, but must not change it.
 */
export class KeyspaceEvents {
  /** The entry is about to be changed or removed. */
  readonly changing = new Hook<[db: number, entry: Entry]>();
  /** A key came into being. `changed` follows. */
  readonly created = new Hook<[db: number, key: Slice, entry: Entry]>();
  readonly changed = new Hook<[db: number, key: Slice, event: KeyEvent]>();
  /** A read found no such key. */
  readonly missed = new Hook<[db: number, key: Slice]>();
  /** `changed` follows. */
  readonly membersExpired = new Hook<[db: number, key: Slice, members: readonly Slice[]]>();
  /** One database, or all of them when `db` is undefined, is about to lose its keys. */
  readonly flushing = new Hook<[db: number | undefined]>();
  /** The keys are gone. After `Keyspace.adopt`, others have taken their place. */
  readonly flushed = new Hook<[db: number | undefined]>();
  readonly swapping = new Hook<[first: number, second: number]>();
  readonly swapped = new Hook<[first: number, second: number]>();
}
