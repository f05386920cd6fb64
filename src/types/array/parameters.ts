import type { TypeParameter } from '../value-type.ts';

export type ArrayParameter = 'array-slice-size' | 'array-sparse-kmax' | 'array-sparse-kmin';
export type ArrayLimits = Readonly<Record<ArrayParameter, number>>;

const overlap = (limits: ArrayLimits): boolean =>
  limits['array-sparse-kmax'] > 0 && limits['array-sparse-kmax'] <= limits['array-sparse-kmin'];

export const ARRAY_PARAMETERS: Readonly<Record<ArrayParameter, TypeParameter<ArrayParameter>>> = {
  'array-slice-size': {
    summary: 'The indexes in a slice of a new array, as `ARINFO` reports it. A power of two.',
    since: '8.8.0',
    default: 4096,
    range: [256, 65536],
    fault: ({ 'array-slice-size': size }) => (size & (size - 1)) !== 0 && 'array-slice-size must be a power of two',
  },
  'array-sparse-kmax': {
    summary: 'The most elements of a slice that `ARINFO` reports as sparse.',
    since: '8.8.0',
    default: 10,
    range: [0, 256],
    fault: (limits) => overlap(limits) && 'array-sparse-kmax must be greater than array-sparse-kmin when non-zero',
  },
  'array-sparse-kmin': {
    summary: 'The number of elements at which a shrinking dense slice is sparse again.',
    since: '8.8.0',
    default: 5,
    range: [0, 256],
    fault: (limits) => overlap(limits) && 'array-sparse-kmin must be less than array-sparse-kmax',
  },
};
