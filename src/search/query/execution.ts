import type { StoredDocument } from '../document-table.ts';
import type { Document, Hit, Matches } from '../documents.ts';
import { frequencyIn } from '../draft.ts';
import type { Field } from '../schema.ts';
import type { SearchIndex } from '../search-index.ts';
import { Deadline, TimedOut } from './deadline.ts';
import { Expander, type ExpansionOptions } from './expansion.ts';
import { ascending, Condition, type Findings, Intersection, type Matcher, nothing, type Run } from './matchers.ts';
import { Planner } from './planner.ts';
import type { Scorer } from './scorers.ts';
import type { Query } from './tree.ts';
import { Nearest, Ruler } from './vector-search.ts';

export interface ExecutionOptions extends ExpansionOptions {
  readonly scorer: Scorer;
  /** Without it, every score is 0. */
  readonly scored: boolean;
  readonly timeoutMs: number;
  readonly slop: number | undefined;
  readonly inOrder: boolean;
  readonly inKeys: readonly string[] | undefined;
  readonly inFields: readonly Field[] | undefined;
  isVisible(document: Document): boolean;
  /** Throws if the heap has no room for so many. */
  expectHits(count: number): void;
}

/** One run of a query. The index must not change while it is in use. */
export class Execution implements Matches {
  readonly hits: Hit[] = [];
  readonly distanceNames: readonly string[];
  timedOut = false;
  /** How many documents, or for KNN without a filter how many vectors, were looked at. */
  visited = 0;
  root: Matcher = nothing();
  private readonly deadline: Deadline;
  private readonly expander: Expander;
  private readonly planner: Planner;
  private readonly run: Run;

  constructor(
    private readonly index: SearchIndex,
    private readonly options: ExecutionOptions,
  ) {
    const { table, definition, size } = index;
    let allIds: number[] | undefined;
    this.deadline = new Deadline(options.timeoutMs);
    this.run = {
      scorer: options.scorer,
      corpus: { size, averageLength: table.totals.length / size },
      deadline: this.deadline,
      frequencies: definition.noFrequencies
        ? undefined
        : definition.fields.map((each) => (each.type === 'TEXT' ? frequencyIn(each) : 0)),
      allIds: () => (allIds ??= [...table.byId.keys()]),
    };
    this.expander = new Expander(index, options, this.deadline);
    this.planner = new Planner(index, this.run, this.expander, options);
    this.distanceNames = this.planner.distanceNames;
  }

  get warnings(): string[] {
    if (this.timedOut) return ['Timeout limit was reached'];
    return this.expander.wasCutShort ? ['Max prefix expansions limit was reached'] : [];
  }

  find(query: Query): this {
    if (query.nearest) this.planner.yieldDistance(query.nearest.vector);
    this.untilTimeout(() => {
      this.root = this.withinKeys(this.planner.plan(query.root, { fields: this.options.inFields }));
      if (query.nearest)
        this.findNearest(query.nearest, query.root.kind !== 'all' || this.options.inKeys !== undefined);
      else this.forEachMatch((document) => this.hits.push(this.hitOf(document)));
    });
    return this;
  }

  /** Divides all scores by the highest. */
  normalizeScores(): void {
    const highest = this.hits.reduce((most, { score }) => Math.max(most, score), 0) || 1;
    for (const [at, hit] of this.hits.entries()) this.hits[at] = { ...hit, score: hit.score / highest };
  }

  /** The terms by which a hit matched. */
  termsOf({ document }: Hit, withTags = false): ReadonlySet<string> {
    const findings: Findings = { terms: new Set(), withTags, distances: new Map() };
    this.deadline.lift();
    if (this.root.matches(document as StoredDocument)) this.root.report(findings);
    return findings.terms;
  }

  private untilTimeout(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof TimedOut)) throw error;
      this.timedOut = true;
    }
  }

  private withinKeys(matcher: Matcher): Matcher {
    const { inKeys } = this.options;
    if (!inKeys) return matcher;
    const ids = new Set(inKeys.flatMap((key) => this.index.table.byKey.get(key)?.id ?? []));
    const listed = new Condition(
      'ID-LIST',
      ids.size,
      () => ascending([...ids]),
      ({ id }) => ids.has(id),
    );
    return new Intersection(this.run, [listed, matcher]);
  }

  private forEachMatch(visit: (document: StoredDocument) => void): void {
    const { root, options } = this;
    const { byId } = this.index.table;
    options.expectHits(Math.min(root.estimate, byId.size));
    for (const id of root.candidates()) {
      const document = byId.get(id);
      if (!document) continue;
      this.deadline.spend();
      this.visited++;
      if (root.matches(document) && options.isVisible(document)) visit(document);
    }
  }

  /** The root must have just matched the document. */
  private hitOf(
    document: StoredDocument,
    isScored = this.options.scored,
  ): Hit & { distances: Map<string, number> | undefined } {
    const { root } = this;
    const score = isScored ? this.options.scorer.finish(root.score(document), document, () => root.spread()) : 0;
    if (this.distanceNames.length === 0) return { document, score, distances: undefined };
    const findings: Findings = { terms: new Set(), distances: new Map() };
    root.report(findings);
    return { document, score, distances: findings.distances };
  }

  private findNearest({ vector, count }: NonNullable<Query['nearest']>, isFiltered: boolean): void {
    const ruler = new Ruler(this.index, vector, isFiltered ? 'filtered knn' : 'knn', this.deadline);
    const nearest = new Nearest(count);
    this.untilTimeout(() => (isFiltered ? this.offerMatches(ruler, nearest) : this.offerAll(ruler, nearest)));
    this.deadline.lift();
    for (const [id, distance] of nearest.best()) {
      const document = this.index.table.byId.get(id) as StoredDocument;
      this.root.matches(document);
      const hit = this.hitOf(document, isFiltered && this.options.scored);
      hit.distances?.set(vector.distanceName as string, distance);
      this.hits.push(hit);
    }
  }

  private offerMatches(ruler: Ruler, nearest: Nearest): void {
    this.forEachMatch((document) => {
      const distance = ruler.toDocument(document);
      if (distance !== undefined && nearest.wants(distance)) nearest.offer(document.id, distance);
    });
  }

  /** It walks the vectors as they lie in memory, and looks at a document only if it is near. */
  private offerAll(ruler: Ruler, nearest: Nearest): void {
    const { owners } = ruler.table;
    for (let row = 0; row < owners.length; row++) {
      if (owners[row] === 0) continue;
      this.visited++;
      const distance = ruler.toRow(row);
      if (!nearest.wants(distance)) continue;
      const document = this.index.table.byId.get(owners[row]) as StoredDocument;
      if (this.options.isVisible(document)) nearest.offer(document.id, distance);
    }
  }
}
