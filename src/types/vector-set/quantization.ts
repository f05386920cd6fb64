import { Slice } from '../../bytes/slice.ts';

// A vector is stored as its length and its direction, and only the direction counts in a search. Redis computes in 32-bit
// floats, and replies show all their digits, so each step here is rounded to one.

const { fround } = Math;
const INT8_MAX = 127;

/** A vector in the form in which a set holds it. */
export interface StoredVector {
  /** Its direction, in the set's quantization. */
  readonly bytes: Slice;
  /** The length that it had. */
  readonly norm: number;
  /** For `int8`, the component that 127 stands for. Otherwise 0. */
  readonly range: number;
}

/** The cosine distance from one fixed vector to the direction in `view` at `at`: 0 if it is the same, 2 if opposite. */
export type Measure = (view: DataView, at: number, range: number) => number;

export interface Quantization {
  /** As VINFO gives it. */
  readonly name: string;
  byteLength(dimension: number): number;
  /** Fills `into`, which is zeroed, and returns the range. */
  encode(direction: Float32Array, into: Slice): number;
  decode(vector: StoredVector, dimension: number): Float32Array;
  measureFrom(vector: StoredVector, dimension: number): Measure;
}

const componentsOf = (dimension: number, component: (index: number) => number): Float32Array =>
  new Float32Array(dimension).map((_, index) => component(index));

export const floatsOf = ({ view, start, length }: Slice): Float32Array =>
  componentsOf(length / 4, (index) => view.getFloat32(start + index * 4, true));

export const FLOATS: Quantization = {
  name: 'f32',
  byteLength: (dimension) => dimension * 4,
  encode(direction, { view, start }) {
    for (let i = 0; i < direction.length; i++) view.setFloat32(start + i * 4, direction[i], true);
    return 0;
  },
  decode: ({ bytes }) => floatsOf(bytes),
  measureFrom({ bytes }) {
    const query = floatsOf(bytes);
    return (view, at) => {
      let dot = 0;
      for (let i = 0; i < query.length; i++) dot = fround(dot + fround(query[i] * view.getFloat32(at + i * 4, true)));
      return fround(1 - dot);
    };
  },
};

export const BYTES: Quantization = {
  name: 'int8',
  byteLength: (dimension) => dimension,
  encode(direction, { view, start }) {
    let range = 0;
    for (const component of direction) if (Math.abs(component) > range) range = Math.abs(component);
    const scale = fround(INT8_MAX / range);
    for (let i = 0; i < direction.length; i++) {
      const scaled = fround(direction[i] * scale);
      // Halves are rounded away from zero.
      view.setInt8(start + i, Math.sign(scaled) * Math.round(Math.abs(scaled)));
    }
    return range;
  },
  decode: ({ bytes: { view, start }, range }, dimension) =>
    componentsOf(dimension, (index) => fround(view.getInt8(start + index) * range) / INT8_MAX),
  measureFrom({ bytes, range: ownRange }) {
    const query = new Int8Array(bytes.toBuffer());
    const ownStep = fround(ownRange / INT8_MAX);
    return (view, at, range) => {
      let dot = 0;
      for (let i = 0; i < query.length; i++) dot = (dot + query[i] * view.getInt8(at + i)) | 0;
      const cosine = fround(fround(dot) * fround(ownStep * fround(range / INT8_MAX)));
      return fround(1 - Math.max(-1, Math.min(1, cosine)));
    };
  },
};

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** One bit a component, set if it is positive, in whole 64-bit words. */
export const BITS: Quantization = {
  name: 'bin',
  byteLength: (dimension) => Math.ceil(dimension / 64) * 8,
  encode(direction, { bytes, start }) {
    for (let i = 0; i < direction.length; i++) if (direction[i] > 0) bytes[start + (i >> 3)] |= 1 << (i & 7);
    return 0;
  },
  decode: ({ bytes }, dimension) => componentsOf(dimension, (i) => ((bytes.at(i >> 3) >> (i & 7)) & 1 ? 1 : -1)),
  measureFrom({ bytes }, dimension) {
    const query = new Int32Array(bytes.length / 4).map((_, i) => bytes.view.getInt32(bytes.start + i * 4, true));
    return (view, at) => {
      let differing = 0;
      for (let i = 0; i < query.length; i++) differing += countBits(query[i] ^ view.getInt32(at + i * 4, true));
      return fround((differing * 2) / dimension);
    };
  },
};

/** By their numbers in an RDB file. */
export const QUANTIZATIONS: readonly Quantization[] = [FLOATS, BYTES, BITS];

/** The squares are added up four at a time, which rounds as Redis does. */
function normOf(components: Float32Array): number {
  const square = (index: number): number => fround(components[index] * components[index]);
  let sum = 0;
  let i = 0;
  for (; i + 4 <= components.length; i += 4) {
    sum = fround(sum + fround(fround(fround(square(i) + square(i + 1)) + square(i + 2)) + square(i + 3)));
  }
  for (; i < components.length; i++) sum = fround(sum + square(i));
  return fround(Math.sqrt(sum));
}

export function quantize(components: Float32Array, quantization: Quantization): StoredVector {
  const measured = normOf(components);
  // A vector of zeros has no direction, and stays as it is.
  const norm = measured === 0 ? 1 : measured;
  const bytes = Slice.allocate(quantization.byteLength(components.length));
  bytes.bytes.fill(0);
  const direction = components.map((component) => component / norm);
  return { bytes, norm, range: quantization.encode(direction, bytes) };
}

/** As near to what was given as the quantization allows. Bits keep only the signs. */
export function restore(vector: StoredVector, quantization: Quantization, dimension: number): Float32Array {
  const direction = quantization.decode(vector, dimension);
  return quantization === BITS ? direction : direction.map((component) => component * vector.norm);
}
