import type { Database } from '../../store/database.ts';
import type { Keyspace } from '../../store/keyspace.ts';
import type { Entry } from '../../store/records.ts';
import { isMatcher, type Label, type LabelFilter, satisfies } from './labels.ts';
import { Postings } from './postings.ts';
import { TimeSeries } from './series.ts';

// The index lists, for each label, the ids of the keys that have had it. A query checks each of those against the
// key as it is now. So the index need only hear of labels that appear: a key that has gone, or has changed its labels or
// its database, fails the check.
//
// The first query builds it and makes it listen. It is dropped, and stops listening, after a flush or a load, and once
// it has grown by more than building it again would cost. That bounds what is out of date in it.

const MIN_GROWTH = 4096;

/** FNV-1a, with its high bits folded into the low ones that choose a chain. */
function hashOf([name, value]: Label): number {
  const text = `${name}=${value}`;
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash ^ (hash >>> 15);
}

/** Leaves a packed series packed, so that a query of a million series does not make a million objects at once. */
export function withSeries<Result>(db: Database, entry: Entry, read: (series: TimeSeries) => Result): Result {
  const series = db.collections.ofAnyType(entry) as TimeSeries;
  const result = read(series);
  if (series.keyId === 0) series.release();
  return result;
}

/** A service that finds series by their labels. */
export class LabelIndex {
  private postings: Postings | undefined = undefined;
  private sizeWhenBuilt = 0;
  private stops: (() => void)[] = [];

  constructor(private readonly server: { readonly keyspace: Keyspace }) {}

  /** Visits, in no order, the series that pass all filters. One of those must be a matcher. */
  find(db: Database, filters: readonly LabelFilter[], visit: (entry: Entry) => void): void {
    const { storage } = db.state;
    let previous = 0;
    for (const id of this.candidates(filters)) {
      if (id === previous || !storage.ids.has(id)) continue;
      previous = id;
      const entry = storage.entryOf(id);
      if (storage.tableOf(entry) !== db.keys.table || db.keys.hasExpired(entry)) continue;
      if (!db.collections.holds(entry, TimeSeries)) continue;
      const labels = withSeries(db, entry, (series) => series.labels);
      if (filters.every((filter) => satisfies(labels, filter))) visit(entry);
    }
  }

  /** For a series that keeps its key and gets other labels, which the store's events do not tell. */
  relabelled({ keyId, labels }: TimeSeries): void {
    this.add(keyId, labels);
    this.dropIfOutgrown();
  }

  /** The sorted ids for the matcher that has the fewest. */
  private candidates(filters: readonly LabelFilter[]): Int32Array {
    const postings = this.postings ?? this.build();
    const matchers = filters.filter(isMatcher).map(({ name, values = [] }) => {
      const hashes = [...values].map((value) => hashOf([name, value]));
      let count = 0;
      for (const hash of hashes) postings.forEach(hash, () => count++);
      return { hashes, count };
    });
    const { hashes, count } = matchers.reduce((best, each) => (each.count < best.count ? each : best));
    const ids = new Int32Array(count);
    let filled = 0;
    for (const hash of hashes) postings.forEach(hash, (id) => (ids[filled++] = id));
    return ids.sort();
  }

  private build(): Postings {
    const { databases, events } = this.server.keyspace;
    const postings = new Postings();
    this.postings = postings;
    for (const db of databases) if (db.size > 0) for (const entry of db.keys.all()) this.addKey(db, entry);
    this.sizeWhenBuilt = postings.size;
    const arrived = (db: Database, entry: Entry | undefined): void => {
      if (entry) this.addKey(db, entry);
      this.dropIfOutgrown();
    };
    this.stops = [
      events.created.add((db, _key, entry) => arrived(databases[db], entry)),
      events.overwritten.add((db, key) => arrived(databases[db], databases[db].keys.findEvenIfExpired(key))),
      events.flushed.add(() => this.drop()),
    ];
    return postings;
  }

  private addKey(db: Database, entry: Entry): void {
    if (!db.collections.holds(entry, TimeSeries)) return;
    withSeries(db, entry, ({ labels }) => this.add(db.state.storage.records.id(entry), labels));
  }

  private add(id: number, labels: readonly Label[]): void {
    for (const label of labels) this.postings?.add(hashOf(label), id);
  }

  private dropIfOutgrown(): void {
    const limit = 2 * this.sizeWhenBuilt + this.server.keyspace.keys + MIN_GROWTH;
    if (this.postings && this.postings.size > limit) this.drop();
  }

  private drop(): void {
    this.postings = undefined;
    for (const stop of this.stops.splice(0)) stop();
  }
}
