import type { Document } from './documents.ts';
import type { Draft } from './draft.ts';
import type { Point } from './points.ts';
import type { Field, VectorField } from './schema.ts';
import { BoxIndex, type Shape } from './shapes/index.ts';
import { InvertedIndex, PLACE_BYTES, type Postings, RECORD_BYTES } from './structures/inverted-index.ts';
import { OrderedList } from './structures/ordered-list.ts';
import { VectorTable } from './structures/vectors.ts';
import { detached } from './text/tokens.ts';

/** What a document, and each of its values, takes on the heap. */
const DOCUMENT_BYTES = 400;
const VALUE_BYTES = 100;

const NOTHING: readonly never[] = [];

/** A document with what it takes to test it against a condition, and to remove it again. */
export interface StoredDocument extends Document {
  readonly postings: readonly Postings[];
  /** These go by the field's position in the schema. */
  readonly numbers: readonly (readonly number[] | undefined)[];
  readonly points: readonly (readonly Point[] | undefined)[];
  readonly shapes: readonly (readonly Shape[] | undefined)[];
  readonly vectorRows: readonly (readonly number[] | undefined)[];
  readonly placeCount: number;
  readonly sortBytes: number;
  readonly shapeBytes: number;
  /** When the key or one of its fields next expires. */
  deadline: number | undefined;
}

/** A copy without room to grow, or one list that all share. */
const tight = <Item>(list: readonly Item[]): readonly Item[] => (list.length > 0 ? list.slice() : NOTHING);

/** The documents of one index, and the structures that find them. */
export class DocumentTable {
  readonly text = new InvertedIndex();
  /** Its terms are the names of fields, and its documents those that lack them. */
  readonly missing = new InvertedIndex();
  readonly deadlines = new OrderedList<number>();
  readonly byKey = new Map<string, StoredDocument>();
  /** In the order of the ids. */
  readonly byId = new Map<number, StoredDocument>();
  lastId = 0;
  /** Sums over all documents. */
  readonly totals = { length: 0, places: 0, keyBytes: 0, sortBytes: 0, shapeBytes: 0, values: 0 };
  private readonly tagIndexes: InvertedIndex[] = [];
  /** Numbers by value, and points by latitude. */
  private readonly orders: OrderedList<number>[] = [];
  private readonly boxIndexes: BoxIndex[] = [];
  private readonly vectorTables: VectorTable[] = [];
  private readonly isLive = (id: number): boolean => this.byId.has(id);

  constructor(private readonly fields: readonly Field[]) {}

  /** The memory that each part takes. */
  get sizes() {
    const { totals, text, missing } = this;
    const tags = this.tagIndexes.reduce((sum, { bytes }) => sum + bytes, 0);
    const records = this.tagIndexes.reduce((sum, each) => sum + each.records, text.records + missing.records);
    return {
      records: records * RECORD_BYTES + totals.values * VALUE_BYTES,
      vectors: this.vectorTables.reduce((sum, { bytes }) => sum + bytes, 0),
      places: totals.places * PLACE_BYTES,
      documents: this.byId.size * DOCUMENT_BYTES,
      sortValues: totals.sortBytes,
      keys: totals.keyBytes,
      tags,
      terms: text.bytes + missing.bytes,
      shapes: totals.shapeBytes,
    };
  }

  get bytes(): number {
    const { records, vectors, places, documents, sortValues, keys, tags, terms, shapes } = this.sizes;
    return records + vectors + places + documents + sortValues + keys + tags + terms + shapes;
  }

  get records(): number {
    return this.tagIndexes.reduce((sum, { records }) => sum + records, this.text.records + this.totals.values);
  }

  tagsOf(number: number): InvertedIndex {
    this.tagIndexes[number] ??= new InvertedIndex();
    return this.tagIndexes[number];
  }

  orderOf(number: number): OrderedList<number> {
    this.orders[number] ??= new OrderedList();
    return this.orders[number];
  }

  boxesOf(number: number): BoxIndex {
    this.boxIndexes[number] ??= new BoxIndex();
    return this.boxIndexes[number];
  }

  vectorsOf(number: number): VectorTable {
    this.vectorTables[number] ??= new VectorTable(this.fields[number] as VectorField);
    return this.vectorTables[number];
  }

  /** The key must not be in the table. */
  add(key: string, score: number, draft: Draft): StoredDocument {
    const id = ++this.lastId;
    const postings = draft.missing.map(({ name }) => this.missing.add(name, id));
    let placeCount = 0;
    for (const [term, { places }] of draft.terms) {
      postings.push(this.text.add(term, id, places));
      placeCount += places.length;
    }
    draft.tags.forEach((tags, number) => {
      for (const tag of tags) postings.push(this.tagsOf(number).add(tag, id));
    });
    const sortValues = draft.sortValues.map((value) => (typeof value === 'string' ? detached(value) : value));
    const document: StoredDocument = {
      id,
      key,
      score,
      length: draft.length,
      maxFrequency: draft.maxFrequency,
      sortValues: tight(sortValues),
      postings: tight(postings),
      numbers: tight(draft.numbers),
      points: tight(draft.points),
      shapes: tight(draft.shapes),
      vectorRows: tight(draft.vectors.map((list, number) => list.map((each) => this.vectorsOf(number).add(each, id)))),
      placeCount,
      sortBytes: sortValues.reduce<number>(
        (sum, value) => sum + 32 + (typeof value === 'string' ? value.length : 0),
        0,
      ),
      shapeBytes: draft.shapeBytes,
      deadline: undefined,
    };
    this.byKey.set(key, document);
    this.byId.set(id, document);
    this.forEachOrderedValue(document, (order, value) => order.add(value, id));
    this.count(document, 1);
    return document;
  }

  remove(key: string): void {
    const document = this.byKey.get(key);
    if (!document) return;
    this.byKey.delete(key);
    this.byId.delete(document.id);
    for (const postings of document.postings) postings.owner.release(postings, this.isLive);
    this.forEachOrderedValue(document, (order, value) => order.remove(value, document.id));
    document.vectorRows.forEach((rows = [], number) => {
      for (const row of rows) this.vectorsOf(number).remove(row);
    });
    this.setDeadline(document, undefined);
    this.count(document, -1);
  }

  setDeadline(document: StoredDocument, deadline: number | undefined): void {
    if (document.deadline !== undefined) this.deadlines.remove(document.deadline, document.id);
    if (deadline !== undefined) this.deadlines.add(deadline, document.id);
    document.deadline = deadline;
  }

  private forEachOrderedValue(
    document: StoredDocument,
    visit: (order: OrderedList<number>, value: number) => void,
  ): void {
    document.numbers.forEach((values = [], number) => {
      for (const value of values) visit(this.orderOf(number), value);
    });
    document.points.forEach((points = [], number) => {
      for (const { latitude } of points) visit(this.orderOf(number), latitude);
    });
    document.shapes.forEach((shapes = [], number) => {
      for (const { box } of shapes) visit(this.boxesOf(number).orderFor(box), box.min[0]);
    });
  }

  private count(document: StoredDocument, sign: 1 | -1): void {
    const { totals } = this;
    totals.length += sign * document.length;
    totals.places += sign * document.placeCount;
    totals.keyBytes += sign * document.key.length;
    totals.sortBytes += sign * document.sortBytes;
    totals.shapeBytes += sign * document.shapeBytes;
    this.forEachOrderedValue(document, () => {
      totals.values += sign;
    });
  }
}
