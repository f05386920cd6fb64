import type { Slice } from '../bytes/slice.ts';
import type { Database } from '../store/database.ts';

/** A key that an index holds. Each write to the key makes a new one, with a higher id. */
export interface Document {
  readonly id: number;
  readonly key: string;
  /** From SCORE or SCORE_FIELD. */
  readonly score: number;
  /** How many words it has, and how often the most frequent one occurs. Both count the fields' weights. */
  readonly length: number;
  readonly maxFrequency: number;
  /** By the field's position in the schema, its value if it is SORTABLE. Text is in lower case unless it is UNF. */
  readonly sortValues: readonly (string | number | undefined)[] | undefined;
}

/** A JSON value as far as indexing looks into it. */
export type SourceValue = string | number | boolean | null | readonly SourceValue[] | { readonly object: true };

/** The value of one key, good until the keyspace next changes. Strings are latin1. */
export interface Content {
  /** A hash's field, or all that a JSONPath matches. */
  values(identifier: string): readonly SourceValue[];
  /** What RETURN and LOAD give: for JSON the first match, or from dialect 3 on an array of all. */
  text(identifier: string, dialect: number): string | undefined;
  /** What a query without RETURN gives: all of a hash's fields, or `$` and the whole JSON. */
  all(dialect: number): [name: string, value: string][];
  /** When the key or one of its fields next expires. */
  deadline(): number | undefined;
}

/** How search reads the keys of one type. `commands` provides them, because only it may name a type. */
export interface ContentReader {
  /** Undefined if the key is absent or of another type. It counts no use and expires nothing. */
  open(db: Database, key: Slice): Content | undefined;
  /** Why the identifier cannot be used, if it cannot. */
  faultOf(identifier: string): string | undefined;
}

/** A document that a query matched. */
export interface Hit {
  readonly document: Document;
  readonly score: number;
  /** The distances of KNN and VECTOR_RANGE clauses, by the names under which the query yields them. */
  readonly distances: ReadonlyMap<string, number> | undefined;
}

export interface Matches {
  /** In the order of their ids, or after KNN nearest first. Expired keys and those that ACL hides are left out. */
  readonly hits: Hit[];
  readonly distanceNames: readonly string[];
  /** TIMEOUT ran out, and `hits` is what was found until then. */
  readonly timedOut: boolean;
}
