import type { VectorField, VectorType } from '../schema.ts';

/** Every type but FLOAT64 fits single precision exactly. */
export type Vector = Float32Array | Float64Array;

const CHUNK_ELEMENTS = 2 ** 16;

function halfOf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

/** The upper half of a FLOAT32. */
const brainFloatOf = (bits: number): number => new Float32Array(Uint32Array.of(bits << 16).buffer)[0];

const ELEMENTS: Record<VectorType, { readonly bytes: number; read(blob: Buffer, at: number): number }> = {
  FLOAT32: { bytes: 4, read: (blob, at) => blob.readFloatLE(at) },
  FLOAT64: { bytes: 8, read: (blob, at) => blob.readDoubleLE(at) },
  BFLOAT16: { bytes: 2, read: (blob, at) => brainFloatOf(blob.readUInt16LE(at)) },
  FLOAT16: { bytes: 2, read: (blob, at) => halfOf(blob.readUInt16LE(at)) },
  INT8: { bytes: 1, read: (blob, at) => blob.readInt8(at) },
  UINT8: { bytes: 1, read: (blob, at) => blob[at] },
};

export const blobSizeOf = ({ elementType, dimensions }: VectorField): number =>
  ELEMENTS[elementType].bytes * dimensions;

const allocate = ({ elementType }: VectorField, length: number): Vector =>
  elementType === 'FLOAT64' ? new Float64Array(length) : new Float32Array(length);

/** For COSINE the vector gets the length 1, so that a distance is one product. */
export function vectorOf(field: VectorField, elementAt: (index: number) => number): Vector {
  const vector = allocate(field, field.dimensions);
  for (let index = 0; index < vector.length; index++) vector[index] = elementAt(index);
  if (field.metric !== 'COSINE') return vector;
  const length = Math.sqrt(product(vector, vector, 0));
  for (let index = 0; index < vector.length; index++) vector[index] /= length;
  return vector;
}

/** The blob must have the field's size. */
export function vectorOfBlob(field: VectorField, blob: string): Vector {
  const { bytes, read } = ELEMENTS[field.elementType];
  const buffer = Buffer.from(blob, 'latin1');
  return vectorOf(field, (index) => read(buffer, index * bytes));
}

function product(query: Vector, chunk: Vector, start: number): number {
  let sum = 0;
  for (let index = 0; index < query.length; index++) sum += query[index] * chunk[start + index];
  return sum;
}

function squaredDistance(query: Vector, chunk: Vector, start: number): number {
  let sum = 0;
  for (let index = 0; index < query.length; index++) {
    const difference = query[index] - chunk[start + index];
    sum += difference * difference;
  }
  return sum;
}

/** The vectors of one field, side by side outside the JavaScript heap. Each has a row, which is reused once it is free. */
export class VectorTable {
  /** The id of each row's document, or 0. */
  readonly owners: number[] = [];
  private readonly freeRows: number[] = [];
  private readonly chunks: Vector[] = [];
  private readonly rowsInChunk: number;

  constructor(readonly field: VectorField) {
    this.rowsInChunk = Math.floor(CHUNK_ELEMENTS / field.dimensions);
  }

  get size(): number {
    return this.owners.length - this.freeRows.length;
  }

  get bytes(): number {
    return this.size * this.field.dimensions * (this.field.elementType === 'FLOAT64' ? 8 : 4);
  }

  /** Returns its row. */
  add(vector: Vector, id: number): number {
    const { field, rowsInChunk } = this;
    const row = this.freeRows.pop() ?? this.owners.length;
    const chunk = Math.floor(row / rowsInChunk);
    this.chunks[chunk] ??= allocate(field, rowsInChunk * field.dimensions);
    this.chunks[chunk].set(vector, (row % rowsInChunk) * field.dimensions);
    this.owners[row] = id;
    return row;
  }

  remove(row: number): void {
    this.owners[row] = 0;
    this.freeRows.push(row);
    if (this.size === 0) for (const list of [this.owners, this.freeRows, this.chunks]) list.length = 0;
  }

  distance(query: Vector, row: number): number {
    const { field, rowsInChunk } = this;
    const chunk = this.chunks[Math.floor(row / rowsInChunk)];
    const start = (row % rowsInChunk) * field.dimensions;
    const isL2 = field.metric === 'L2';
    const sum = isL2 ? squaredDistance(query, chunk, start) : product(query, chunk, start);
    if (field.elementType === 'FLOAT64') return isL2 ? sum : 1 - sum;
    return Math.fround(isL2 ? sum : 1 - Math.fround(sum));
  }
}
