import type { Random } from '../base/random.ts';
import type { BufferPool } from '../bytes/buffer-pool.ts';
import type { Slice } from '../bytes/slice.ts';
import type { MemberTable } from '../types/shared/member-table.ts';
import type { ValueType } from './records.ts';

/** Redis's thresholds between compact and general encodings. They decide what order and encoding clients see. */
export interface EncodingLimits {
  hashMaxListpackEntries: number;
  hashMaxListpackValue: number;
  listMaxListpackSize: number;
  setMaxIntsetEntries: number;
  setMaxListpackEntries: number;
  setMaxListpackValue: number;
  zsetMaxListpackEntries: number;
  zsetMaxListpackValue: number;
  streamNodeMaxBytes: number;
  streamNodeMaxEntries: number;
}

export interface CollectionContext {
  readonly random: Random;
  readonly limits: EncodingLimits;
  readonly buffers: BufferPool;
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

/** The static side of a collection's class, which handlers pass to the database: `db.readCollection(key, List)`. */
export interface CollectionType<Value extends Collection> {
  readonly type: Exclude<ValueType, 'string'>;
  /** An empty collection. */
  new (context: CollectionContext): Value;
}

/** A list, set, sorted set, hash or stream. A handler keeps one no longer than its command. */
export abstract class Collection extends ValueObject {
  /** True while it is among the recently opened collections, which stay objects. Older ones are packed into bytes. */
  warm = false;
  /** True if it may differ from the packed bytes in its key's record. */
  modified = false;
  /** True once the store has found it too large to pack, so that its objects are here to stay. */
  resident = false;

  abstract get type(): Exclude<ValueType, 'string'>;
  abstract get size(): number;
  /** The memory that holds its content, in O(1). This is what counts toward `capacity-mb`. */
  abstract get bytes(): number;
  /** The rest of its memory, in O(1): mostly JavaScript objects. It counts toward `maxmemory` alone. */
  abstract get overhead(): number;
  /** What OBJECT ENCODING answers. */
  abstract get encoding(): string;
  abstract clone(): Collection;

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
  get memberTable(): MemberTable | undefined {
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
