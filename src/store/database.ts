import { Collections } from './collections.ts';
import { Keys } from './keys.ts';
import type { Table } from './storage.ts';
import type { StoreState } from './store-state.ts';
import { Strings } from './strings.ts';

/** One numbered database, as handlers see it. */
export class Database {
  /** What is the same for values of every type: lookups, TTLs, deletion, iteration. */
  readonly keys: Keys;
  readonly strings: Strings;
  /** Values of all other types. */
  readonly collections: Collections;

  constructor(
    readonly state: StoreState,
    readonly number: number,
    table: Table,
  ) {
    this.keys = new Keys(state, table);
    this.strings = new Strings(state, this.keys);
    this.collections = new Collections(state, this.keys);
  }

  /** The time of the running command, in Unix milliseconds. */
  get now(): number {
    return this.state.now;
  }

  /** Includes keys that have expired and were not reclaimed yet. */
  get size(): number {
    return this.keys.table.index.size;
  }

  /** How many keys have a deadline. */
  get expiring(): number {
    return this.keys.table.expiring;
  }

  /** How many collections have a member with a deadline. */
  get withExpiringMembers(): number {
    return this.keys.table.withExpiringMembers;
  }

  get averageTtl(): number {
    return this.expiring === 0 ? 0 : Math.max(0, Math.round(this.keys.table.deadlineSum / this.expiring - this.now));
  }
}
