import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import type { Args } from '../../resp/args.ts';
import { floatsOf } from '../../types/vector-set/quantization.ts';
import { MAX_DIMENSION, VectorSet } from '../../types/vector-set/vector-set.ts';

/** Redis gives every one of these commands the same key flags, even those that only read. */
export const ONE_KEY = { since: '8.0.0', keys: ['RW access update'] } as const;

export const INVALID_VECTOR = 'ERR invalid vector specification';
const MAX_EFFORT = 1_000_000;

export const findSet = ({ args, db }: Call): VectorSet | undefined => db.collections.findForRead(args.at(1), VectorSet);

/** The element that the second argument names. */
export function findElement(call: Call): { set: VectorSet; id: number } | undefined {
  const set = findSet(call);
  const id = set?.find(call.args.at(2));
  return set && id ? { set, id } : undefined;
}

/** `FP32 blob`, or `VALUES count value...`. */
export function readVector(args: Args): Float32Array {
  if (args.acceptWith('FP32')) {
    const blob = args.next();
    if (blob.length > 0 && blob.length % 4 === 0 && blob.length <= MAX_DIMENSION * 4) return floatsOf(blob);
  } else if (args.acceptWith('VALUES')) {
    const dimension = args.integerBetween(1, Math.min(MAX_DIMENSION, args.remaining - 1), INVALID_VECTOR);
    return new Float32Array(dimension).map(() => args.double(INVALID_VECTOR));
  }
  throw new ReplyError(INVALID_VECTOR);
}

/** EF says how much of its graph Redis explores. An exact scan has no use for it. */
export const skipEffort = (args: Args): void => void args.integerBetween(1, MAX_EFFORT, 'ERR invalid EF');

export const dimensionMismatch = (given: number, { layout }: VectorSet): ReplyError =>
  new ReplyError(`ERR Vector dimension mismatch - got ${given} but set has ${layout.dimension}`);

export const projectionMismatch = (given: number, expected: number): ReplyError =>
  new ReplyError(`ERR Input dimension mismatch for projection - got ${given} but projection expects ${expected}`);
