import { Slice } from '../../bytes/slice.ts';
import { Collection, type CollectionContext } from '../../store/collection.ts';
import { MAX_INLINE_BYTES } from '../../store/records.ts';
import { MemberTable } from '../shared/member-table.ts';
import { BUFFER_OBJECTS, COLLECTION_OBJECTS } from '../shared/object-sizes.ts';
import { Projection } from './projection.ts';
import { BYTES, QUANTIZATIONS, type Quantization, type StoredVector } from './quantization.ts';
import { Shortlist } from './shortlist.ts';

// Redis finds similar vectors through a graph (HNSW), which is quick and approximate. Respite compares the query with
// every element, which is exact, and quick enough for the sizes that tests and development have. So a set is only a table
// from names to records, and a graph is made when a file needs one: see `graph.ts`.

export const MAX_DIMENSION = 65_536;
export const DEFAULT_LINKS = 16;
export const MIN_LINKS = 4;
export const MAX_LINKS = 4096;

// An element's record is these fields, its direction, and its attributes if it has any.
const SERIAL = 0;
const NORM = 8;
const RANGE = 12;
const DIRECTION = 16;

// A packed set is these fields, the projection's matrix, and each name and record after their lengths.
const Packed = { lastSerial: 0, dimension: 8, inputDimension: 12, links: 16, quantization: 18, end: 19 } as const;

const NO_ATTRIBUTES = new Slice();

/** What the first VADD fixes for good. */
export interface Layout {
  /** Of the stored vectors, after any projection. */
  readonly dimension: number;
  readonly quantization: Quantization;
  /** The option M: how many links an element has in a graph. */
  readonly links: number;
  readonly projection: Projection | undefined;
}

export interface Search {
  readonly count: number;
  readonly maxDistance?: number;
  /** It is asked only about elements that are near enough to matter. */
  readonly accepts?: (id: number) => boolean;
}

/** Elements and their distances, nearest first. */
export interface Neighbours {
  readonly ids: Int32Array;
  readonly distances: Float32Array;
}

/** Named vectors with attributes. An id names an element, and slices are borrowed, until the next change. */
export class VectorSet extends Collection<'vadd' | 'vrem' | 'vsetattr'> {
  layout: Layout = { dimension: 0, quantization: BYTES, links: DEFAULT_LINKS, projection: undefined };
  /** Each added or replaced vector gets the next serial number, which is its node's id in Redis. */
  lastSerial = 0;
  elementsWithAttributes = 0;
  private readonly table: MemberTable;

  constructor(private readonly context: CollectionContext) {
    super();
    this.table = new MemberTable(context.random);
  }

  get size(): number {
    return this.table.size;
  }

  get bytes(): number {
    return this.table.bytes + this.matrixBytes;
  }

  get overhead(): number {
    return COLLECTION_OBJECTS + this.table.overhead + (this.layout.projection ? BUFFER_OBJECTS : 0);
  }

  get encoding(): string {
    return 'raw';
  }

  /** The element's id, or 0. */
  find(name: Slice): number {
    return this.table.find(name);
  }

  /** A uniformly chosen element's id. */
  pick(): number {
    return this.table.pick();
  }

  ids(): Int32Array {
    const ids = new Int32Array(this.size);
    for (let i = 0, id = 0; i < ids.length; i++) ids[i] = id = this.table.nextId(id);
    return ids;
  }

  /** Oldest first. */
  idsByAge(): Int32Array {
    const ids = this.ids();
    const serials = new Float64Array(ids.length).map((_, at) => this.serialOf(ids[at]));
    const list = new Shortlist(ids.length, (a, b) => serials[a] - serials[b]);
    for (let at = 0; at < ids.length; at++) list.add(at);
    return list.finish().map((at) => ids[at]);
  }

  nameOf(id: number, into = new Slice()): Slice {
    return this.table.member(id, into);
  }

  serialOf(id: number): number {
    const { view, start } = this.recordOf(id);
    return view.getFloat64(start + SERIAL, true);
  }

  vectorOf(id: number): StoredVector {
    const record = this.recordOf(id);
    const { view, start } = record;
    return {
      bytes: record.range(DIRECTION, this.attributesOffset),
      norm: view.getFloat32(start + NORM, true),
      range: view.getFloat32(start + RANGE, true),
    };
  }

  attributesOf(id: number): Slice | undefined {
    const record = this.recordOf(id);
    return record.length > this.attributesOffset ? record.range(this.attributesOffset) : undefined;
  }

  /** Adds an element, or replaces its vector. Without `attributes` it keeps those that it has; empty ones remove them. */
  put(name: Slice, vector: StoredVector, attributes?: Slice, serial = this.lastSerial + 1): void {
    const id = this.find(name);
    const old = id === 0 ? undefined : this.attributesOf(id);
    const kept = attributes ?? old ?? NO_ATTRIBUTES;
    const record = Slice.allocate(this.attributesOffset + kept.length);
    record.view.setFloat64(SERIAL, serial, true);
    record.view.setFloat32(NORM, vector.norm, true);
    record.view.setFloat32(RANGE, vector.range, true);
    record.write(vector.bytes, DIRECTION);
    record.write(kept, this.attributesOffset);
    if (id === 0) this.table.findOrAdd(name, record);
    else this.table.setValue(id, record);
    this.lastSerial = Math.max(this.lastSerial, serial);
    this.elementsWithAttributes += Number(kept.length > 0) - Number(old !== undefined);
  }

  setAttributes(id: number, attributes: Slice): void {
    this.put(this.nameOf(id), this.vectorOf(id), attributes, this.serialOf(id));
  }

  remove(id: number): void {
    if (this.attributesOf(id)) this.elementsWithAttributes--;
    this.table.remove(id);
  }

  /** Of two elements at the same distance, the newer comes first. */
  nearest(query: StoredVector, { count, maxDistance = Infinity, accepts }: Search): Neighbours {
    const ids = this.ids();
    const measure = this.layout.quantization.measureFrom(query, this.layout.dimension);
    const distances = new Float32Array(ids.length);
    const serials = new Float64Array(ids.length);
    // A vector with an infinite component has no distance to any other, and goes last.
    const rank = (at: number): number => (Number.isNaN(distances[at]) ? Number.MAX_VALUE : distances[at]);
    const list = new Shortlist(Math.min(count, ids.length), (a, b) => rank(a) - rank(b) || serials[b] - serials[a]);
    const record = new Slice();
    for (let at = 0; at < ids.length; at++) {
      const { view, start } = this.table.value(ids[at], record);
      distances[at] = measure(view, start + DIRECTION, view.getFloat32(start + RANGE, true));
      serials[at] = view.getFloat64(start + SERIAL, true);
      if (!(distances[at] > maxDistance) && list.wants(at) && (!accepts || accepts(ids[at]))) list.add(at);
    }
    const found = list.finish();
    return {
      ids: found.map((at) => ids[at]),
      distances: new Float32Array(found.length).map((_, i) => distances[found[i]]),
    };
  }

  /** The first `count` of the elements whose names are wanted, in the order of their names' bytes. */
  inOrder(count: number, isWanted: (name: Slice) => boolean): Int32Array {
    const [first, second] = [new Slice(), new Slice()];
    const compare = (a: number, b: number): number => this.nameOf(a, first).compare(this.nameOf(b, second));
    const list = new Shortlist(Math.min(count, this.size), compare);
    for (const id of this.ids()) if (isWanted(this.nameOf(id, first)) && list.wants(id)) list.add(id);
    return list.finish();
  }

  clone(): VectorSet {
    const copy = new VectorSet(this.context);
    copy.layout = this.layout;
    copy.lastSerial = this.lastSerial;
    for (const id of this.ids()) copy.adopt(this.nameOf(id), this.recordOf(id));
    return copy;
  }

  pack(): Slice | undefined {
    if (this.bytes > MAX_INLINE_BYTES) return undefined;
    const { dimension, quantization, links, projection } = this.layout;
    const parts = [...this.ids()].flatMap((id) => [this.nameOf(id), this.recordOf(id)]);
    let at = Packed.end + this.matrixBytes;
    const packed = this.context.buffers.scratch(parts.reduce((sum, part) => sum + 2 + part.length, at));
    const { view } = packed;
    view.setFloat64(Packed.lastSerial, this.lastSerial, true);
    view.setUint32(Packed.dimension, dimension, true);
    view.setUint32(Packed.inputDimension, projection?.inputDimension ?? 0, true);
    view.setUint16(Packed.links, links, true);
    view.setUint8(Packed.quantization, QUANTIZATIONS.indexOf(quantization));
    if (projection) packed.write(projection.matrix, Packed.end);
    for (const part of parts) {
      view.setUint16(at, part.length, true);
      packed.write(part, at + 2);
      at += 2 + part.length;
    }
    return packed;
  }

  unpack(packed: Slice): void {
    const { view, start } = packed;
    const dimension = view.getUint32(start + Packed.dimension, true);
    const inputDimension = view.getUint32(start + Packed.inputDimension, true);
    let at = Packed.end + inputDimension * dimension * 4;
    this.lastSerial = view.getFloat64(start + Packed.lastSerial, true);
    this.layout = {
      dimension,
      quantization: QUANTIZATIONS[view.getUint8(start + Packed.quantization)],
      links: view.getUint16(start + Packed.links, true),
      projection: inputDimension > 0 ? new Projection(inputDimension, packed.range(Packed.end, at).copy()) : undefined,
    };
    const nextPart = (): Slice => {
      const from = at + 2;
      at = from + view.getUint16(start + at, true);
      return packed.range(from, at);
    };
    while (at < packed.length) this.adopt(nextPart(), nextPart());
  }

  /** Its table's buffers are not pooled. */
  release(): void {}

  private get matrixBytes(): number {
    return this.layout.projection?.matrix.length ?? 0;
  }

  private get attributesOffset(): number {
    return DIRECTION + this.layout.quantization.byteLength(this.layout.dimension);
  }

  private recordOf(id: number): Slice {
    return this.table.value(id, new Slice());
  }

  private adopt(name: Slice, record: Slice): void {
    this.table.findOrAdd(name, record);
    if (record.length > this.attributesOffset) this.elementsWithAttributes++;
  }
}
