import { Slice } from '../../bytes/slice.ts';

const { fround } = Math;

/** A matrix of this size takes 64 MB. */
export const MAX_PROJECTION_ENTRIES = 2 ** 24;

function hasOddParity(bits: number): boolean {
  let odd = false;
  for (let rest = bits; rest !== 0; rest &= rest - 1) odd = !odd;
  return odd;
}

/** REDUCE's map from the vectors that clients give to shorter ones. It never changes. */
export class Projection {
  constructor(
    readonly inputDimension: number,
    /** One row of 32-bit floats for each component of the result. A file brings its own. */
    readonly matrix: Slice,
  ) {}

  /** The top left of a Hadamard matrix, as in Redis 8.8. No chance is involved, so a replica gets the same. */
  static create(inputDimension: number, dimension: number): Projection {
    const matrix = Slice.from(Buffer.allocUnsafeSlow(inputDimension * dimension * 4));
    const entry = 1 / fround(Math.sqrt(inputDimension));
    for (let row = 0, at = 0; row < dimension; row++) {
      for (let column = 0; column < inputDimension; column++, at += 4) {
        matrix.view.setFloat32(at, hasOddParity(row & column) ? -entry : entry, true);
      }
    }
    return new Projection(inputDimension, matrix);
  }

  apply(input: Float32Array): Float32Array {
    const { view, start, length } = this.matrix;
    return new Float32Array(length / 4 / input.length).map((_, row) => {
      const first = start + row * input.length * 4;
      let sum = 0;
      for (let i = 0; i < input.length; i++)
        sum = fround(sum + fround(input[i] * view.getFloat32(first + i * 4, true)));
      return sum;
    });
  }
}
