import type { Random } from '../base/random.ts';
import type { BufferPool } from '../bytes/buffer-pool.ts';
import type { Slice } from '../bytes/slice.ts';
import type { HashIndex } from './hash-index.ts';

/** What a collection gets from its server. */
export interface CollectionContext<Parameter extends string = never> {
  readonly random: Random;
  readonly buffers: BufferPool;
  /** The current values of the parameters that its type names, such as the thresholds between Redis's encodings. */
  readonly limits: Readonly<Record<Parameter, number>>;
}

/** A value that lives outside its key's record. Its fields are the store's own bookkeeping. */
export abstract class ValueObject {
  /** The id of the key that holds it, or 0. */
  keyId = 0;
  /** What it adds to the store's used memory and payload. */
  countedBytes = 0;
  /** What it adds to the used memory alone. */
  countedOverhead = 0;

  /** Retires its buffers, as far as that takes O(1). The store calls it once, when nothing can use the value any more. */
  abstract release(): void;
}

/** Handlers name a type by its class: `db.collections.findForRead(key, ListValue)`. It constructs an empty value. */
export interface CollectionClass<Value extends Collection = Collection> {
  new (context: CollectionContext<string>): Value;
  /** Its type's `name`. With it, the type is found without loading the classes of other types. */
  readonly typeName?: string;
}

/** What the store knows about a type of collection. */
export interface CollectionType<Value extends Collection = Collection> {
  /** What TYPE answers. */
  readonly name: string;
  /** It may be a getter that loads the class. */
  readonly Value: CollectionClass<Value>;
  /** Only for a type whose members can have deadlines. */
  readonly memberExpiry?: MemberExpiry;
}

export interface MemberExpiry {
  readonly event: string;
  /** The command that deletes members by name, which is logged for those that expire. */
  readonly command: string;
}

/** A hash table of members whose memory can be fetched ahead of a lookup. See Prefetcher. */
export interface PrefetchableTable {
  readonly index: HashIndex;
  /** Reads the memory at a location that the index gave. */
  prefetch(location: number): number;
}

/** A value of any type but the string. A handler keeps one no longer than its command. */
export abstract class Collection<Event extends string = string> extends ValueObject {
  /** It exists only for the compiler, which then checks the event that a handler reports with a change. */
  declare readonly event: Event;
  /** True while it is among the recently opened collections, which stay objects. Older ones are packed into bytes. */
  warm = false;
  /** True if it may differ from the packed bytes in its key's record. */
  modified = false;
  /** True once the store has found it too large to pack, so that its objects are here to stay. */
  resident = false;

  abstract get size(): number;
  /** The memory that holds its content, in O(1). This is what counts toward `capacity-mb`. */
  abstract get bytes(): number;
  /** The rest of its memory, in O(1): mostly JavaScript objects. It counts toward `maxmemory` alone. */
  abstract get overhead(): number;
  /** What OBJECT ENCODING answers. */
  abstract get encoding(): string;
  abstract clone(): Collection<Event>;

  /**
   * Its whole state as bytes, or undefined when it is not small. A collection that has not been used for a while is
   * stored that way in the arena, and its object is dropped. These bytes never leave the process, and
   * hold until another collection is packed.
   */
  abstract pack(): Slice | undefined;
  /** Fills an empty collection from what `pack` returned. The bytes are borrowed. */
  abstract unpack(packed: Slice): void;

  /** Whether its key goes when it is empty. */
  get vanishesWhenEmpty(): boolean {
    return true;
  }

  /** Where a large one looks its members up. See Prefetcher. */
  get memberTable(): PrefetchableTable | undefined {
    return undefined;
  }

  /**
   * The oldest version of RDB that can hold it as it is now, in O(1), or undefined if version 11 can. The store asks
   * after each reported change, and a file gets the oldest version that holds every value.
   */
  get rdbVersionNeeded(): number | undefined {
    return undefined;
  }

  /** The earliest deadline among its members. */
  get nextMemberDeadline(): number | undefined {
    return undefined;
  }

  /** Removes up to `limit` members whose deadline is before `now`, and returns their names in bytes of their own. */
  expireMembers(_now: number, _limit: number): Slice[] {
    return [];
  }
}
