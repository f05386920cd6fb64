// Ids only rise, so a new document goes at the end of each list and the lists stay sorted. A removed document's id stays
// until half of a list is stale. That is harmless, because no id is used twice.

import { detached } from '../text/tokens.ts';
import { OrderedList } from './ordered-list.ts';

/** What a term, a document's record in its list, and a place take on the heap. */
const TERM_BYTES = 400;
export const RECORD_BYTES = 32;
export const PLACE_BYTES = 12;

/** The documents that have one term. */
export class Postings {
  /** Ascending, stale ones among them. */
  ids: number[] = [];
  /** How many of them are not stale. */
  count = 0;
  /** For the terms of text: where each document's places begin in `places`. */
  private starts: number[] = [];
  private places: number[] = [];

  constructor(
    readonly term: string,
    readonly owner: InvertedIndex,
  ) {}

  /** Where the id stands in `ids`, or -1. */
  indexOf(id: number): number {
    const { ids } = this;
    let low = 0;
    for (let high = ids.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (ids[middle] < id) low = middle + 1;
      else high = middle;
    }
    return low < ids.length && ids[low] === id ? low : -1;
  }

  placesAt(index: number): number[] {
    return this.places.slice(this.starts[index], this.starts[index + 1]);
  }

  append(id: number, places: readonly number[] | undefined): void {
    this.count++;
    // Most terms are rare, and the first `push` would make room for seventeen items.
    if (this.ids.length === 0) {
      this.ids = [id];
      if (places) [this.starts, this.places] = [[0], places.slice()];
      return;
    }
    this.ids.push(id);
    if (!places) return;
    this.starts.push(this.places.length);
    for (const place of places) this.places.push(place);
  }

  dropStale(isLive: (id: number) => boolean): void {
    const { ids, starts, places } = this;
    [this.ids, this.starts, this.places, this.count] = [[], [], [], 0];
    for (const [index, id] of ids.entries()) {
      if (isLive(id)) this.append(id, starts.length > 0 ? places.slice(starts[index], starts[index + 1]) : undefined);
    }
  }
}

/** The terms of an index's text, or the tags of one field. */
export class InvertedIndex {
  records = 0;
  /** Of the terms alone. Records and places are counted with their documents. */
  bytes = 0;
  private readonly byTerm = new Map<string, Postings>();
  private readonly ordered = new OrderedList<string>();

  get size(): number {
    return this.byTerm.size;
  }

  find(term: string): Postings | undefined {
    return this.byTerm.get(term);
  }

  terms(): IterableIterator<string> {
    return this.byTerm.keys();
  }

  /** Visits the terms that begin with `prefix` in order, until `visit` returns false. */
  forEachTerm(prefix: string, visit: (term: string) => boolean): void {
    this.ordered.forEachFrom(prefix, (term) => term.startsWith(prefix) && visit(term));
  }

  add(term: string, id: number, places?: readonly number[]): Postings {
    const postings = this.byTerm.get(term) ?? this.addTerm(detached(term));
    postings.append(id, places);
    this.records++;
    return postings;
  }

  /** Notes that one of the list's documents is gone. */
  release(postings: Postings, isLive: (id: number) => boolean): void {
    this.records--;
    if (--postings.count === 0) {
      this.byTerm.delete(postings.term);
      this.ordered.remove(postings.term, 0);
      this.bytes -= TERM_BYTES + postings.term.length;
    } else if (postings.count * 2 < postings.ids.length) postings.dropStale(isLive);
  }

  private addTerm(term: string): Postings {
    const postings = new Postings(term, this);
    this.byTerm.set(term, postings);
    this.ordered.add(term, 0);
    this.bytes += TERM_BYTES + term.length;
    return postings;
  }
}
