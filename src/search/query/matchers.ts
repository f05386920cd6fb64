// A query runs in two steps. The index first names candidates, and an intersection asks only its most selective part for
// them. Then each candidate is tested against the whole query. So the work follows the rarest condition, and a broad
// range beside a rare tag is never listed.

import type { StoredDocument } from '../document-table.ts';
import { fieldNumberOf, positionOf } from '../draft.ts';
import type { Postings } from '../structures/inverted-index.ts';
import type { Deadline } from './deadline.ts';
import { occurInOrder, occurTogether, spreadOf } from './positions.ts';
import type { Corpus, Scorer } from './scorers.ts';

/** What all matchers of one query share. */
export interface Run {
  readonly scorer: Scorer;
  readonly corpus: Corpus;
  readonly deadline: Deadline;
  /** By a field's position in the schema, how many times a word in it counts. Undefined under NOFREQS. */
  readonly frequencies: readonly number[] | undefined;
  allIds(): readonly number[];
}

/** What a matching document tells beside its score. */
export interface Findings {
  readonly terms: Set<string>;
  /** Whether tags count as terms. */
  readonly withTags?: boolean;
  readonly distances: Map<string, number>;
}

/** A union of more parts than this remembers which of them named each candidate, and tests only those. */
const FEW_PARTS = 8;

export function ascending(ids: readonly number[]): number[] {
  const distinct: number[] = [];
  for (const id of Float64Array.from(ids).sort()) if (id !== distinct[distinct.length - 1]) distinct.push(id);
  return distinct;
}

/** `score`, `positions`, `spread` and `report` are only for a document that `matches` has just accepted. */
export abstract class Matcher {
  weight = 1;
  /** About how many candidates it has. */
  abstract readonly estimate: number;
  /** What FT.PROFILE calls it. */
  abstract readonly type: string;

  /** Ascending ids, among which are all that match. Some may be stale. */
  abstract candidates(): readonly number[];
  abstract matches(document: StoredDocument): boolean;

  score(_document: StoredDocument): number {
    return 0;
  }

  /** Where its words stand, in ascending order. A condition that is not about text has none. */
  positions(): readonly number[] {
    return [];
  }

  spread(): number {
    return 1;
  }

  report(_findings: Findings): void {}
}

/** A condition that adds nothing to the score. */
export class Condition extends Matcher {
  constructor(
    readonly type: string,
    readonly estimate: number,
    readonly candidates: () => readonly number[],
    readonly matches: (document: StoredDocument) => boolean,
  ) {
    super();
  }
}

export const nothing = (): Matcher =>
  new Condition(
    'EMPTY',
    0,
    () => [],
    () => false,
  );

export class Everything extends Matcher {
  readonly type = 'WILDCARD';
  readonly estimate: number;

  constructor(private readonly run: Run) {
    super();
    this.estimate = run.corpus.size;
  }

  candidates(): readonly number[] {
    return this.run.allIds();
  }

  matches(): boolean {
    return true;
  }

  override score(document: StoredDocument): number {
    const { scorer, corpus } = this.run;
    return this.weight * scorer.term(scorer.rarity(undefined, corpus), 1, document, corpus);
  }
}

export class Tag extends Matcher {
  readonly type: string = 'TAG';
  readonly estimate: number;
  /** Where the document that was last tested stands in the list. */
  protected at = -1;
  private readonly rarity: number;

  constructor(
    protected readonly run: Run,
    protected readonly postings: Postings,
  ) {
    super();
    this.estimate = postings.count;
    this.rarity = run.scorer.rarity(postings.count, run.corpus);
  }

  candidates(): readonly number[] {
    return this.postings.ids;
  }

  override report({ terms, withTags }: Findings): void {
    if (withTags) terms.add(this.postings.term);
  }

  matches({ id }: StoredDocument): boolean {
    this.at = this.postings.indexOf(id);
    return this.at >= 0;
  }

  override score(document: StoredDocument): number {
    return this.weight * this.run.scorer.term(this.rarity, this.frequency(), document, this.run.corpus);
  }

  protected frequency(): number {
    return 1;
  }
}

export class Term extends Tag {
  override readonly type = 'TEXT';

  constructor(
    run: Run,
    postings: Postings,
    /** The positions in the schema of the fields that it must stand in. Undefined for any. */
    private readonly fields: readonly number[] | undefined,
  ) {
    super(run, postings);
  }

  override matches(document: StoredDocument): boolean {
    return super.matches(document) && (!this.fields || this.places().length > 0);
  }

  override positions(): readonly number[] {
    return this.places().map(positionOf);
  }

  override report({ terms }: Findings): void {
    terms.add(this.postings.term);
  }

  /** As in Redis, it counts all fields, even those that the query does not ask about. */
  protected override frequency(): number {
    const { frequencies } = this.run;
    if (!frequencies) return 1;
    return this.postings.placesAt(this.at).reduce((sum, place) => sum + frequencies[fieldNumberOf(place)], 0);
  }

  private places(): readonly number[] {
    const { fields } = this;
    const places = this.postings.placesAt(this.at);
    return fields ? places.filter((place) => fields.includes(fieldNumberOf(place))) : places;
  }
}

abstract class Combination extends Matcher {
  /** The parts that matched the document that was last tested. */
  protected matched: readonly Matcher[] = [];

  override score(document: StoredDocument): number {
    let sum = 0;
    for (const part of this.matched) sum += part.score(document);
    return this.weight * sum;
  }

  override positions(): readonly number[] {
    return this.matched.length === 1 ? this.matched[0].positions() : ascending(positionLists(this.matched).flat());
  }

  override spread(): number {
    return spreadOf(positionLists(this.matched));
  }

  override report(findings: Findings): void {
    for (const part of this.matched) part.report(findings);
  }
}

const positionLists = (parts: readonly Matcher[]): (readonly number[])[] =>
  parts.map((part) => part.positions()).filter((list) => list.length > 0);

export interface Proximity {
  readonly slop: number;
  readonly inOrder: boolean;
}

export class Intersection extends Combination {
  readonly type = 'INTERSECT';
  readonly estimate: number;

  constructor(
    private readonly run: Run,
    private readonly parts: readonly Matcher[],
    private readonly proximity?: Proximity,
  ) {
    super();
    this.matched = [...parts].sort((a, b) => a.estimate - b.estimate);
    this.estimate = this.matched[0].estimate;
  }

  candidates(): readonly number[] {
    return this.matched[0].candidates();
  }

  matches(document: StoredDocument): boolean {
    const { proximity, parts } = this;
    this.run.deadline.spend(parts.length);
    for (const part of this.matched) if (!part.matches(document)) return false;
    if (!proximity) return true;
    const lists = positionLists(parts);
    return lists.length < 2 || (proximity.inOrder ? occurInOrder : occurTogether)(lists, proximity.slop);
  }
}

export class Union extends Combination {
  readonly type = 'UNION';
  readonly estimate: number;
  private partsById: Map<number, Matcher[]> | undefined = undefined;

  constructor(
    private readonly run: Run,
    private readonly parts: readonly Matcher[],
  ) {
    super();
    this.estimate = parts.reduce((sum, { estimate }) => sum + estimate, 0);
  }

  candidates(): readonly number[] {
    const { parts, run } = this;
    if (parts.length === 1) return parts[0].candidates();
    if (this.estimate > run.corpus.size * FEW_PARTS) return run.allIds();
    if (parts.length <= FEW_PARTS) return ascending(parts.flatMap((part) => part.candidates()));
    const partsById = new Map<number, Matcher[]>();
    for (const part of parts) {
      run.deadline.spend(part.estimate);
      for (const id of part.candidates()) if (!partsById.get(id)?.push(part)) partsById.set(id, [part]);
    }
    this.partsById = partsById;
    return ascending([...partsById.keys()]);
  }

  matches(document: StoredDocument): boolean {
    const parts = this.partsById ? (this.partsById.get(document.id) ?? []) : this.parts;
    this.run.deadline.spend(parts.length);
    this.matched = parts.filter((part) => part.matches(document));
    return this.matched.length > 0;
  }

  override score(document: StoredDocument): number {
    if (!this.run.scorer.takesBest) return super.score(document);
    return this.weight * this.matched.reduce((best, part) => Math.max(best, part.score(document)), 0);
  }
}

/** It matches every document, and adds to the score of those that its part matches. */
export class Optional extends Combination {
  readonly type = 'OPTIONAL';
  readonly estimate: number;

  constructor(
    private readonly run: Run,
    private readonly part: Matcher,
  ) {
    super();
    this.estimate = run.corpus.size;
  }

  candidates(): readonly number[] {
    return this.run.allIds();
  }

  matches(document: StoredDocument): boolean {
    this.matched = this.part.matches(document) ? [this.part] : [];
    return true;
  }
}
