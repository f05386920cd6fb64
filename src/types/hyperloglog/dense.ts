import { assertLayout } from '../../base/assert.ts';
import type { Slice } from '../../bytes/slice.ts';
import { REGISTER_VALUES, REGISTERS, type Registers } from './registers.ts';

// The dense encoding: six bits a register, filling each byte from its lowest bit up.

const BITS = 6;
const MASK = 63;
export const DENSE_BYTES = (REGISTERS * BITS) / 8;

assertLayout(2 ** BITS === REGISTER_VALUES && MASK === REGISTER_VALUES - 1, "a register's bits hold all of its values");
assertLayout(4 * BITS === 24 && REGISTERS % 4 === 0, 'registers come in whole groups of four to three bytes');

/** The first of two bytes that hold the register. The last register's pair starts a byte early, to stay in bounds. */
const pairOf = (index: number): number => Math.min((index * BITS) >> 3, DENSE_BYTES - 2);

/** Raises a register to `rank` in place, and tells whether it was lower. */
export function raiseDense({ view, start }: Slice, index: number, rank: number): boolean {
  const pair = pairOf(index);
  const shift = index * BITS - pair * 8;
  const bits = view.getUint16(start + pair, true);
  if (((bits >> shift) & MASK) >= rank) return false;
  view.setUint16(start + pair, (bits & ~(MASK << shift)) | (rank << shift), true);
  return true;
}

/** Raises each of `registers` to its counterpart in `body`. */
export function mergeDense({ bytes, start }: Slice, registers: Registers): void {
  for (let index = 0, at = start; index < REGISTERS; at += 3) {
    let four = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
    for (let i = 0; i < 4; i++, index++, four >>= BITS)
      if ((four & MASK) > registers[index]) registers[index] = four & MASK;
  }
}

export function writeDense({ bytes, start }: Slice, registers: Registers): void {
  for (let index = 0, at = start; index < REGISTERS; index += 4, at += 3) {
    const four =
      registers[index] | (registers[index + 1] << 6) | (registers[index + 2] << 12) | (registers[index + 3] << 18);
    bytes[at] = four;
    bytes[at + 1] = four >> 8;
    bytes[at + 2] = four >> 16;
  }
}
