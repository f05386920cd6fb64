import { assertLayout } from '../../base/assert.ts';
import { INT64_MIN, type Int64, toInt64 } from '../../base/int64.ts';
import { murmurHash64 } from '../../bytes/murmur.ts';
import type { Slice } from '../../bytes/slice.ts';

const INDEX_BITS = 14;
const RANK_BITS = 64 - INDEX_BITS;
const HASH_SEED = 0xadc83b19;
export const REGISTERS = 2 ** INDEX_BITS;
/** A register has six bits. */
export const REGISTER_VALUES = 64;

assertLayout(RANK_BITS + 1 < REGISTER_VALUES, 'the highest rank fits in a register');

/** Every register in a byte of its own: the form in which sketches are merged and counted. */
export type Registers = Uint8Array;
export const emptyRegisters = (): Registers => new Uint8Array(REGISTERS);

const trailingZeros = (word: number): number => 31 - Math.clz32(word & -word);

/** The hash's lowest bits choose the register, and the rank is the place of the first set bit among the rest. */
export function placeOf(element: Slice): { index: number; rank: number } {
  const { high, low } = murmurHash64(element, 0, HASH_SEED);
  const lowRest = low >>> INDEX_BITS;
  const zeros = lowRest ? trailingZeros(lowRest) : high ? 32 - INDEX_BITS + trailingZeros(high) : RANK_BITS;
  return { index: low & (REGISTERS - 1), rank: zeros + 1 };
}

/** The correction for the share `x` of registers that are still zero. */
function sigma(x: number): number {
  if (x === 1) return Infinity;
  let sum = x;
  for (let power = x * x, weight = 1; sum + power * weight !== sum; power *= power, weight *= 2) sum += power * weight;
  return sum;
}

/** The correction for the share `1 - x` of registers that can rise no more. */
function tau(x: number): number {
  if (x === 0 || x === 1) return 0;
  let sum = 1 - x;
  for (let root = Math.sqrt(x), weight = 0.5; ; root = Math.sqrt(root), weight /= 2) {
    const next = sum - (1 - root) ** 2 * weight;
    if (next === sum) return sum / 3;
    sum = next;
  }
}

/** The improved estimator of Otmar Ertl, "New cardinality estimation algorithms for HyperLogLog sketches" (2017). */
export function estimate(registers: Registers): Int64 {
  const histogram = new Int32Array(REGISTER_VALUES);
  for (let index = 0; index < REGISTERS; index++) histogram[registers[index]]++;
  let sum = REGISTERS * tau(1 - histogram[RANK_BITS + 1] / REGISTERS);
  for (let rank = RANK_BITS; rank >= 1; rank--) sum = (sum + histogram[rank]) / 2;
  sum += REGISTERS * sigma(histogram[0] / REGISTERS);
  const count = Math.round(((Math.LOG2E / 2) * REGISTERS * REGISTERS) / sum);
  // Only forged registers give a count beyond 64 bits. Redis then answers with the lowest integer.
  return count < 2 ** 63 ? (toInt64(BigInt(count)) as Int64) : INT64_MIN;
}
