import { ReplyError } from '../../base/errors.ts';
import type { StoredDocument } from '../document-table.ts';
import { parseNumber } from '../numbers.ts';
import type { SearchIndex } from '../search-index.ts';
import { blobSizeOf, type Vector, type VectorTable, vectorOfBlob } from '../structures/vectors.ts';
import type { Deadline } from './deadline.ts';
import { ascending, type Findings, Matcher } from './matchers.ts';
import type { VectorClause } from './tree.ts';

/** So many elements of a vector take about as long as one step of any other search. */
const ELEMENTS_A_STEP = 64;
const HYBRID_SETTINGS = ['HYBRID_POLICY', 'BATCH_SIZE'];
const SETTINGS = {
  FLAT: { knn: [], range: [] },
  HNSW: { knn: ['EF_RUNTIME'], range: ['EPSILON'] },
  'SVS-VAMANA': { knn: ['SEARCH_WINDOW_SIZE', 'SEARCH_BUFFER_CAPACITY', 'USE_SEARCH_HISTORY'], range: ['EPSILON'] },
};

/** The settings tune an approximate search. This one is exact, so they are only checked. */
function checkSettings({ field, settings }: VectorClause, use: 'knn' | 'filtered knn' | 'range'): void {
  const refusal = (reason: string) => new ReplyError(`Error parsing vector similarity parameters: ${reason}`);
  const allowed: readonly string[] = SETTINGS[field.algorithm][use === 'range' ? use : 'knn'];
  for (const [name, value] of settings) {
    if (HYBRID_SETTINGS.includes(name)) {
      if (use !== 'filtered knn') throw refusal('hybrid query attributes were sent for a non-hybrid query');
    } else if (!allowed.includes(name) && name !== 'SHARD_K_RATIO') throw refusal('Invalid option');
    if (name === 'HYBRID_POLICY') {
      if (!/^(BATCHES|ADHOC_BF)$/i.test(value)) throw refusal('invalid hybrid policy was given');
    } else if (name !== 'USE_SEARCH_HISTORY' && !((parseNumber(value) ?? 0) > 0))
      throw refusal('Invalid value was given');
  }
}

/** Measures how far documents are from a query's vector. */
export class Ruler {
  readonly table: VectorTable;
  private readonly query: Vector;
  private readonly fieldNumber: number;
  private readonly steps: number;

  constructor(
    index: SearchIndex,
    clause: VectorClause,
    use: 'knn' | 'filtered knn' | 'range',
    private readonly deadline: Deadline,
  ) {
    const { field, blob } = clause;
    if (blob.length !== blobSizeOf(field)) {
      const sizes = `query vector blob size (${blob.length}) does not match index's expected size (${blobSizeOf(field)})`;
      throw new ReplyError(`Error parsing vector similarity query: ${sizes}.`);
    }
    checkSettings(clause, use);
    this.fieldNumber = index.numberOf(field);
    this.table = index.table.vectorsOf(this.fieldNumber);
    this.query = vectorOfBlob(field, blob);
    this.steps = Math.ceil(field.dimensions / ELEMENTS_A_STEP);
  }

  toRow(row: number): number {
    this.deadline.spend(this.steps);
    return this.table.distance(this.query, row);
  }

  /** To the nearest of its vectors, if it has any. */
  toDocument({ vectorRows }: StoredDocument): number | undefined {
    let least: number | undefined;
    for (const row of vectorRows[this.fieldNumber] ?? []) least = Math.min(least ?? Infinity, this.toRow(row));
    return least;
  }
}

export class VectorRange extends Matcher {
  readonly type = 'VECTOR';
  readonly estimate: number;
  private distance = 0;

  constructor(
    private readonly ruler: Ruler,
    private readonly radius: number,
    private readonly distanceName: string | undefined,
  ) {
    super();
    this.estimate = ruler.table.size;
  }

  candidates(): readonly number[] {
    return ascending(this.ruler.table.owners);
  }

  matches(document: StoredDocument): boolean {
    this.distance = this.ruler.toDocument(document) ?? Number.NaN;
    return this.distance <= this.radius;
  }

  override report({ distances }: Findings): void {
    if (this.distanceName !== undefined) distances.set(this.distanceName, this.distance);
  }
}

/** A vector of zeros has no angle to any other, so its distance is not a number. It comes last. */
const rankOf = (distance: number): number => (Number.isNaN(distance) ? Infinity : distance);

/** Keeps the `count` nearest of the documents that it is offered. It gathers some more, and prunes them now and then. */
export class Nearest {
  private distances = new Map<number, number>();
  private farthest = Infinity;

  constructor(private readonly count: number) {}

  wants(distance: number): boolean {
    return rankOf(distance) <= this.farthest;
  }

  offer(id: number, distance: number): void {
    const known = this.distances.get(id);
    if (known === undefined || rankOf(distance) < rankOf(known)) this.distances.set(id, distance);
    if (this.distances.size < 2 * this.count + 16) return;
    const best = this.best();
    this.distances = new Map(best);
    this.farthest = rankOf(best.at(-1)?.[1] ?? -Infinity);
  }

  /** Nearest first, and among equals the oldest. */
  best(): [id: number, distance: number][] {
    return [...this.distances].sort((a, b) => rankOf(a[1]) - rankOf(b[1]) || a[0] - b[0]).slice(0, this.count);
  }
}
