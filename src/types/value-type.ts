import type { Slice } from '../bytes/slice.ts';
import type { RdbInput, Reading } from '../rdb/input.ts';
import type { ListpackBuilder } from '../rdb/listpack.ts';
import type { RdbOutput } from '../rdb/output.ts';
import type { StringHolder } from '../rdb/string-holder.ts';
import type { RdbFormat } from '../rdb/versions.ts';
import type { Collection, CollectionContext, CollectionType } from '../store/collection.ts';
import type { Database } from '../store/database.ts';
import type { Digest } from './digest.ts';

/**
 * All that the rest of the server knows about a type of value. TYPE, SCAN, OBJECT, MEMORY USAGE, COPY, DUMP, snapshots,
 * log rewrites, replication and notifications work for a type once its descriptor is in `types/index.ts`.
 */
export interface ValueType<Value extends Collection = Collection> extends CollectionType<Value> {
  /** The server's numeric parameters that its class finds in `context.limits`. */
  readonly parameters?: readonly string[];
  /** Parameters that it adds to the server's, by name. Its class finds them there too. */
  readonly ownParameters?: Readonly<Record<string, TypeParameter>>;
  readonly events: {
    /** Its class in `notify-keyspace-events`. */
    readonly letter: string;
    readonly names: readonly string[];
    /** More of its events, which belong to the generic class, `g`. */
    readonly generic?: readonly string[];
    /** Those that change nothing that a client watches or caches, so that WATCH and tracking ignore them. */
    readonly sparingValue?: readonly string[];
  };
  /** Its name in `INFO keysizes`, if Redis has a histogram for it. */
  readonly sizeHistogram?: string;
  /** True for a module's type that COPY refuses in Redis. */
  readonly refusesCopy?: boolean;
  readonly rdb: RdbForm<Value>;
  readonly digest: {
    /** The number that stands for the type in Redis's DEBUG DIGEST. */
    readonly code: number;
    add(value: Value, digest: Digest): void;
  };
  /** For a type whose values name each other's keys. It runs after RENAME, and may change other keys. */
  renamed?(db: Database, oldKey: Slice, newKey: Slice): void;
}

/** An integer parameter. */
export interface TypeParameter<Name extends string = string> {
  readonly summary: string;
  /** The version of Redis that brought it. */
  readonly since: string;
  readonly default: number;
  readonly range: readonly [min: number, max: number];
  /** Why its value can't stand with these values of the type's parameters, if it can't. */
  fault?(values: Readonly<Record<Name, number>>): string | false;
}

/**
 * How a type stands in an RDB file or a DUMP payload. A value that version 11 can't hold says so itself: see
 * `Collection.rdbVersionNeeded`.
 */
export interface RdbForm<Value extends Collection> {
  /** By the type byte, a reader for each form that Redis has written. What it returns may be empty. */
  readonly readers: Readonly<Record<number, (source: RdbSource) => Reading<Value>>>;
  /** For a type that is a module's in Redis. All of those share one type byte, and are told apart by this name. */
  readonly module?: {
    readonly name: string;
    read(source: RdbSource, version: number): Reading<Value>;
  };
  /** Writes the form that belongs to `target.format`, which is known to be able to hold the value. */
  write(value: Value, target: RdbTarget): void;
}

export interface RdbSource {
  readonly input: RdbInput;
  readonly format: RdbFormat;
  readonly context: CollectionContext<string>;
  /** Three places for strings, so that a packed blob and two of its items can be held at once. */
  readonly blob: StringHolder;
  readonly first: StringHolder;
  readonly second: StringHolder;
}

export interface RdbTarget {
  readonly output: RdbOutput;
  readonly format: RdbFormat;
  /** The value's key, for a form that repeats it. */
  readonly key: Slice;
  /** True for DUMP and MIGRATE, false for a file. */
  readonly isPayload: boolean;
  /** It is empty at first. */
  readonly listpack: ListpackBuilder;
  /** Writes the type byte, and in a file the key. Call it once, before anything else. */
  begin(type: number): void;
}

export const valueType = <Value extends Collection>(type: ValueType<Value>): ValueType<Value> => type;
